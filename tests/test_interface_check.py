"""The check of the released interface finds what would break a user's program."""

import runpy
from pathlib import Path

import attrs
import pytest

check = runpy.run_path(str(Path(__file__).parent.parent / ".ci" / "interface.py"))


def released(data, eta=0, *, axis=None): ...


@pytest.mark.parametrize(
    ("now", "problem"),
    [
        (lambda data, eta=0, axis=None, workers=1: 0, None),
        (lambda data, eta=0: 0, "axis is gone"),
        (lambda data, axis=None, eta=0: 0, "eta is no longer argument 2"),
        (lambda data, eta=10, *, axis=None: 0, "the default of eta was 0, and is 10"),
        (lambda data, eta=0, *, axis=None, rng: 0, "rng is new, and has no default"),
    ],
)
def test_arguments(now, problem):
    old, new = ({"f": check["signature"](function)} for function in (released, now))
    assert list(check["breaks"](old, new)) == ([f"f: {problem}"] if problem else [])


def test_json_keys_keep_their_place_and_type():
    old = dict(check["keys"]("", {"a": [{"eta": 4, "tz": 1.5}], "b": None}))
    new = dict(check["keys"]("", {"a": [{"eta": "blend"}], "b": 1, "c": 2}))
    assert list(check["breaks"](old, new)) == [
        ".a[].eta as a number is gone",
        ".a[].tz is gone",
        ".a[].tz as a number is gone",
    ]


def test_a_changed_copy_that_can_no_longer_be_made_is_a_break():
    def release(strict):
        @attrs.frozen
        class Settings:
            eta: int = 0
            method: str = ""

            def __attrs_post_init__(self):
                if self.eta and self.method:
                    raise ValueError

            def to_dict(self):
                return {"eta": self.eta, "method": "blend" if strict and not self.eta else ""}

        return dict(check["copies"](Settings, {"eta": 10}))

    assert list(check["breaks"](release(strict=False), release(strict=True))) == [
        f"Settings(**{{}}) with {{'eta': 10}} by {way} is gone" for way in ("to_dict", "JSON")
    ]
