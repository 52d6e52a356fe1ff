"""The words of the bundled instances, which are data in one language and no part of the catalogue."""

from railbase.i18n import Language
from railbase.instance.plain import Draft


class Names:
    """Picks the English or the Chinese of each name."""

    def __init__(self, language: Language) -> None:
        self._chinese = language == "zh"

    def __call__(self, english: str, chinese: str) -> str:
        return chinese if self._chinese else english

    def place(self, id: str, english: str, chinese: str, lat: float, lon: float, **more: object) -> Draft:
        return {"id": id, "name": self(english, chinese), "lat": lat, "lon": lon, **more}

    def units(self) -> Draft:
        return {"currency": self("CNY", "元"), "quantity": self("t", "吨"), "time": self("month", "月")}
