"""The id `latest`, which lets the documentation's examples of reading a project or a webhook run as they are."""

from sqlalchemy.orm import Session

from railbase_service.jobs.repository import LATEST
from railbase_service.store.queries import Owned, find, page


def find_or_latest(session: Session, table: type[Owned], workspace: str, id: str) -> Owned:
    """The row with this id or, for `latest`, the workspace's newest."""
    newest = page(session, table, workspace, None, 1)[0] if id == LATEST else ()
    return newest[0] if newest else find(session, table, workspace, id)
