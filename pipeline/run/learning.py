"""Between reading and verifying: what each issuer's months teach, from the cache while they stay the same."""

import hashlib
from collections.abc import Callable

from msgspec.msgpack import Decoder

from pipeline.run import cache
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import FolderFacts, Learnt, Survey

_decode = Decoder(Learnt).decode


def facts_of(run: Run, survey: Survey) -> FolderFacts:
    store = run.setup.cache
    if not store or run.setup.passwords:  # nothing that a password opened is kept
        return FolderFacts(survey)

    def recalled(publisher: str, inputs: object, learn: Callable[[], Learnt]) -> Learnt:
        key = f"{hashlib.sha256(cache.encode(publisher)).hexdigest()}.learnt"
        depends_on = f"{run.rules} {hashlib.sha256(cache.encode(inputs)).hexdigest()}"
        if (learnt := store.load(key, _decode, depends_on)) is None:
            store.store(key, cache.encode(learnt := learn()), depends_on)
        return learnt

    return FolderFacts(survey, recalled)
