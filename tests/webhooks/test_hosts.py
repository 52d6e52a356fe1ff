"""These only read addresses. Nothing is called."""

import pytest

from railbase.errors import InvalidInput
from railbase_service.settings import load_settings
from railbase_service.settings.hosts import checked_url, objection


@pytest.mark.parametrize(
    ("entry", "url", "allowed"),
    [
        ("erp.test", "https://ERP.test:8443/hook?token=1", True),
        ("erp.test", "https://erp.test.other.test/", False),
        ("erp.test", "https://other.test/erp.test", False),
        ("erp.test", "https://other.test#erp.test", False),
        ("erp.test", "https://eu.erp.test/", False),
        ("*.erp.test", "https://eu.erp.test/", True),
        ("*.erp.test", "https://myerp.test/", False),
        ("erp.test:443", "https://erp.test/", True),
        ("erp.test:80", "http://erp.test/", True),
        ("erp.test:80", "https://erp.test/", False),
        ("127.0.0.1", "http://localhost/", False),
        ("::1", "http://[::1]:9/", True),
        ("[::1]:9", "http://[::1]:10/", False),
        ("铁路.test", "https://铁路.test/", True),
    ],
)
def test_only_the_listed_host_is_allowed(entry, url, allowed):
    assert (objection(checked_url(url), ["unrelated.test", entry]) is None) == allowed


@pytest.mark.parametrize(
    "url",
    [
        "",
        "erp.test",
        "ftp://erp.test:21/",
        "http://",
        "http://a b/",
        "http://erp.test:0/",
        "http://erp.test:70000/",
        "http://[::1/",
        "http://xn--/",
        "http://erp.test/\n",
        "https://me:pw@erp.test/",
    ],
)
def test_what_is_not_a_plain_web_address_is_refused(url):
    with pytest.raises(ValueError, match=r"^Must"):
        checked_url(url)


def test_the_list_is_empty_until_the_operator_fills_it(monkeypatch):
    monkeypatch.delenv("RAILBASE_WEBHOOK_HOSTS", raising=False)
    assert load_settings().webhook_hosts == ()
    monkeypatch.setenv("RAILBASE_WEBHOOK_HOSTS", "erp.test, *.rail.test:8443")
    assert load_settings().webhook_hosts == ("erp.test", "*.rail.test:8443")


@pytest.mark.parametrize("entry", ["*", "https://erp.test", "erp.test/hook", "erp.test:port", "192.0.2.0/24"])
def test_an_entry_that_could_never_match_is_refused(monkeypatch, entry):
    monkeypatch.setenv("RAILBASE_WEBHOOK_HOSTS", entry)
    with pytest.raises(InvalidInput, match="RAILBASE_WEBHOOK_HOSTS: Must be hosts"):
        load_settings()
