"""Every text that a person reads, in English and Japanese. Codes and column names are not translated."""

import locale
import os
import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files

LANGUAGES = ("en", "ja")
_FLAT_RATE = re.compile(r"(?P<use>[a-z_]+?)_(?P<per>per_)?(?P<size>[\d.]+)(?P<unit>k?(?:w|va))")


class Messages:
    def __init__(self, language: str) -> None:
        self.language = language
        topics = sorted(files(__name__).joinpath(language).iterdir(), key=lambda topic: topic.name)
        texts = {code: text for topic in topics for code, text in tomllib.loads(topic.read_text("utf-8")).items()}
        self.names: dict[str, str] = texts.pop("names")
        self.rules: dict[str, str] = texts.pop("rules", {})
        self.templates: dict[str, str] = texts
        self.name = lru_cache(maxsize=4096)(self._name)

    def __call__(self, code: str, /, **details: object) -> str:
        return self.templates[code].format_map(details)

    def _name(self, code: str) -> str:
        """What people call a quantity, item, area, status or cause."""
        if code in self.names:
            return self.names[code]
        stems = {
            "of_change": code.removesuffix("_change"),
            "of_island": code.removeprefix("island_"),
            "of_base": code.removeprefix("base_"),
            "of_rate": code.removesuffix("_rate"),
            "of_kwh": code.removesuffix("_kwh"),
        }
        if numbered := re.fullmatch(r"(?:line|example)_(\d+)", code):
            return f"#{numbered[1]}"
        if (rate := _FLAT_RATE.fullmatch(code)) and (use := rate["use"]) in self.names:
            size = rate["size"] + rate["unit"].upper().replace("K", "k")
            form = "page_flat_per" if rate["per"] else "page_flat_of" if "power" in use else "page_flat_up_to"
            return self(form, use=self.names[use], size=size)
        for affix, stem in stems.items():
            if stem != code:
                return self(affix, name=self.name(stem))
        return code

    def reason(self, code: str, label: str) -> str:
        """Why an amount was left unread."""
        return self("unread_named", label=label) if label and code == "unknown_label" else self(f"unread_{code}")

    def rule(self, name: str) -> str:
        return f"{self.rules[name]}（{name}）" if name in self.rules else name

    def figure(self, month: str, quantity: str, item: str = "") -> str:
        return " ".join(filter(None, (month, self.name(quantity), item and f"({self.name(item)})")))


@cache
def catalogue(language: str) -> Messages:
    return Messages(language)


def default_language() -> str:
    """Japanese under a Japanese locale, else English."""
    setting = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None)
    name = (setting or locale.getlocale()[0] or "").lower()
    return "ja" if name.startswith("ja") else "en"
