"""API keys. Only a digest is stored: a key is 256 random bits, so a fast hash is enough."""

import hashlib
import re
import secrets
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from railbase.errors import Fault, InvalidInput
from railbase_service.keys.tables import KeyRow
from railbase_service.store.columns import new_id
from railbase_service.store.database import now
from railbase_service.store.errors import NotFound
from railbase_service.store.tables import WorkspaceRow

KEY_PREFIX = "rbk_"


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def create_key(session: Session, workspace: str, name: str | None, read_only: bool) -> tuple[KeyRow, str]:
    """A new key and its secret, which cannot be had again. The workspace is made if it is new."""
    if not re.fullmatch(r"\w[\w .-]{0,63}", workspace):
        message = f"The workspace {workspace!r} must be 1 to 64 letters, digits, spaces, dots, dashes or underscores."
        raise InvalidInput([Fault(pointer="", code="invalid_workspace", message=message)])
    if session.get(WorkspaceRow, workspace) is None:
        session.add(WorkspaceRow(name=workspace))
        session.flush()
    secret = KEY_PREFIX + secrets.token_hex(32)
    key = KeyRow(
        id=new_id("key"),
        workspace=workspace,
        created_at=now(session),
        name=name,
        digest=_digest(secret),
        read_only=read_only,
    )
    session.add(key)
    return key, secret


def valid_key(session: Session, secret: str) -> KeyRow | None:
    """The key with this secret, unless it is revoked."""
    return session.scalar(select(KeyRow).where(KeyRow.digest == _digest(secret), KeyRow.revoked_at.is_(None)))


def keys_in_use(session: Session) -> bool:
    """Whether a key was ever made. Revoked ones count: revoking the last key must not open the service."""
    return session.scalar(select(KeyRow.id).limit(1)) is not None


def all_keys(session: Session) -> Sequence[KeyRow]:
    """Oldest first, revoked ones too."""
    return session.scalars(select(KeyRow).order_by(KeyRow.id)).all()


def revoke_key(session: Session, id_or_secret: str) -> KeyRow:
    """A key that is revoked already keeps its date."""
    key = session.scalar(select(KeyRow).where((KeyRow.id == id_or_secret) | (KeyRow.digest == _digest(id_or_secret))))
    if key is None:
        raise NotFound("There is no such key. `railbase keys list` shows their ids.", "key_not_found")
    key.revoked_at = key.revoked_at or now(session)
    return key
