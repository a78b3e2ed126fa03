"""The benchmarks' machinery, at sizes that measure nothing."""

import importlib
import sys

import numpy as np
import pytest

from benchmarks import __main__ as command
from benchmarks import harness, rayleigh_stokes_study


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(command.os, "environ", {})
        monkeypatch.setattr(sys, "argv", ["benchmarks", "--figures", str(tmp_path), *arguments])
        assert command.main() == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("name", command.BENCHMARKS)
def test_every_listed_benchmark_exists(name):
    assert callable(importlib.import_module(f"benchmarks.{name}").run)


def test_a_missing_peer_is_skipped_with_a_note(capsys):
    assert harness.peer("no_such_peer") is None
    assert "Skipped: no_such_peer" in capsys.readouterr().out


def test_the_rayleigh_stokes_study_sets_the_claims_beside_its_values(run, monkeypatch, tmp_path):
    monkeypatch.setattr(rayleigh_stokes_study, "SAMPLES", 1500)
    text = run("rayleigh_stokes_study")
    assert f"numpy {np.__version__}" in text
    measured = next(line for line in text.splitlines() if "under 4.5%" in line).split("|")[3]
    low, high = map(float, measured.strip(" %").split(" to "))
    assert (low, high) == pytest.approx((3.7, 4.3), abs=0.25)
    assert (tmp_path / "rayleigh_stokes_study.png").exists()


def test_the_lh_figures_are_drawn_for_a_given_record(run, records, tmp_path):
    assert "| kurtosis   | 9 " in run("lh_figures", "--record", str(records / "wafo_sea.dat"))
    assert (tmp_path / "lh_figures.png").exists()
