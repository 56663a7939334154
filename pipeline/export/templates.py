"""The templates of every page, compiled once."""

from base64 import b64encode
from decimal import Decimal
from functools import cache
from importlib.resources import files

import jinja2
import msgspec
from jinja2 import BytecodeCache, Environment, FunctionLoader, StrictUndefined, Template
from jinja2.bccache import Bucket

from parsers.precompiled import Store


class _Precompiled(BytecodeCache):
    """Jinja notices a change in a template by itself, but not one in the settings in this file."""

    _kept = Store(jinja2.__file__, __file__)

    def load_bytecode(self, bucket: Bucket) -> None:
        if code := self._kept.load(bucket.key):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._kept.store(bucket.key, bucket.bytecode_to_string())


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


@cache
def _environment() -> Environment:
    loader = FunctionLoader(asset)
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.bytecode_cache = _Precompiled()
    environment.policies["json.dumps_function"] = lambda data, **_: msgspec.json.encode(data).decode()
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    environment.filters["grouped"] = lambda number: format(Decimal(number), ",f")
    return environment


def template(name: str) -> Template:
    """By its path in this package."""
    return _environment().get_template(name)
