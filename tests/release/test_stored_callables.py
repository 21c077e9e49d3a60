"""A stored run of a user's callable is found by a digest of its pickle, which names our modules."""

import sys
from hashlib import sha256
from types import ModuleType

import cloudpickle

import ualb
from ualb.solving.plugins import plugin_from_callable


def test_the_digest_is_that_of_the_first_releases_pickle(monkeypatch):
    def method(problem: ualb.Problem, limits: ualb.Limits, seed: int) -> ualb.Balance:
        return None

    method.__module__ = "__main__"
    digest = plugin_from_callable(method).digest
    for kind, name in ((ualb.Problem, "ualb.problem"), (ualb.Limits, "ualb.method"), (ualb.Station, "ualb.balance")):
        monkeypatch.setitem(sys.modules, name, ModuleType(name))
        setattr(sys.modules[name], kind.__name__, kind)
        monkeypatch.setattr(kind, "__module__", name)
    assert b"ualb.problem" in cloudpickle.dumps(method)
    assert digest == sha256(cloudpickle.dumps(method)).hexdigest()
