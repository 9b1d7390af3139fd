"""Passwords, kept as Argon2 hashes."""

import secrets
import threading
import unicodedata
from functools import cache

from pwdlib import PasswordHash

from mirab.errors import InputError

SHORTEST, LONGEST = 8, 1000

_HASHER = PasswordHash.recommended()
# Each hash takes 64 MB.
_AT_ONCE = threading.Semaphore(4)


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(f"A password needs from {SHORTEST} to {LONGEST:,} characters.", ("password",))
    with _AT_ONCE:
        return _HASHER.hash(_canonical(password))


def matches(password: str, stored: str | None) -> bool:
    """As slow without a stored hash as with one, so that the time does not tell which names exist."""
    against = stored or _decoy()
    with _AT_ONCE:
        return _HASHER.verify(_canonical(password), against) and stored is not None


@cache
def _decoy() -> str:
    return hash_password(secrets.token_hex())


def _canonical(password: str) -> bytes:
    """Keyboards differ in how they compose the same letter."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
