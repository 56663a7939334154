"""Between reading and verifying: what each issuer's months teach, from the cache while they stay the same."""

import hashlib
from collections.abc import Callable

from msgspec.msgpack import Decoder

from pipeline.run import cache
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import Learnt, Lessons, Survey

_decode = Decoder(Learnt).decode


def lessons_of(run: Run, survey: Survey) -> Lessons:
    store = run.setup.cache
    if not store or run.setup.passwords:  # nothing that a password opened is kept
        return Lessons(survey)

    def recalled(voice: str, grounds: object, learn: Callable[[], Learnt]) -> Learnt:
        key = f"{hashlib.sha256(cache.encode(voice)).hexdigest()}.learnt"
        depends_on = f"{run.rules} {hashlib.sha256(cache.encode(grounds)).hexdigest()}"
        if (learnt := store.load(key, _decode, depends_on)) is None:
            store.store(key, cache.encode(learnt := learn()), depends_on)
        return learnt

    return Lessons(survey, recalled)
