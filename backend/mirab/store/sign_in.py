"""Checking a name and a password, with a throttle on guessing."""

import math
from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from mirab.errors import TooManyError
from mirab.store.database import Database, digest, lock
from mirab.store.passwords import matches
from mirab.store.tables import SignInAttempt, User, now
from mirab.store.users import canonical_name, user_named

_WINDOW = timedelta(minutes=5)
# The tightest limit is on the pair, so that a stranger cannot easily lock a user out.
_MOST_FOR_PAIR, _MOST_FOR_ADDRESS, _MOST_FOR_NAME = 5, 30, 50


def verified_user(database: Database, name: str, password: str, address: str) -> User | None:
    # A digest, because people type passwords into the field for the name.
    attempt = SignInAttempt(name_digest=digest(canonical_name(name)), address=address)
    # Counted before it is checked, so that guesses sent together cannot all slip through.
    with database.writing() as session:
        _count(session, attempt)
        user = user_named(session, name)
    if not matches(password, user.password_hash if user else None):
        return None
    with database.writing() as session:
        same = (SignInAttempt.name_digest == attempt.name_digest, SignInAttempt.address == address)
        session.execute(delete(SignInAttempt).where(*same))
    return user


def _count(session: Session, attempt: SignInAttempt) -> None:
    lock(session, "sign-in")
    session.execute(delete(SignInAttempt).where(SignInAttempt.made_at < now() - _WINDOW))
    name, address = SignInAttempt.name_digest == attempt.name_digest, SignInAttempt.address == attempt.address
    for same, most in ((name & address, _MOST_FOR_PAIR), (address, _MOST_FOR_ADDRESS), (name, _MOST_FOR_NAME)):
        latest = select(SignInAttempt.made_at).where(same).order_by(SignInAttempt.made_at.desc())
        if oldest := session.scalar(latest.offset(most - 1).limit(1)):
            seconds = max(math.ceil((oldest + _WINDOW - now()).total_seconds()), 1)
            raise TooManyError(f"Too many wrong passwords. Try again in {seconds} seconds.", seconds)
    session.add(attempt)
