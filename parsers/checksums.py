"""Entries of a cache, each with a checksum in front. `context` is all that the entry depends on."""

import hashlib

CHECKSUM_SIZE = hashlib.sha256().digest_size


def _checksum(payload: bytes, context: str) -> bytes:
    digest = hashlib.sha256(context.encode())
    digest.update(payload)
    return digest.digest()


def with_checksum(payload: bytes, context: str) -> bytes:
    return _checksum(payload, context) + payload


def payload_of(entry: bytes, context: str) -> bytes | None:
    """None if the entry is damaged, or was made in another context."""
    payload = entry[CHECKSUM_SIZE:]
    return payload if entry[:CHECKSUM_SIZE] == _checksum(payload, context) else None
