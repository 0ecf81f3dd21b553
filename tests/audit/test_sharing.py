"""What the cuts of a batch share: a file with the set, and knowledge between workers and between runs."""

import copy
import itertools
import json
import random
import shutil
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.audit import proof_files, store
from exactfacet.audit.journal import Journal, digest
from exactfacet.integer import parameters
from exactfacet.integer.hull import IntegerHull
from exactfacet.integer.knowledge import Knowledge
from exactfacet.queries.common import hull_of

FROZEN = Path(__file__).parent / "frozen"
CUTS = ("--cuts", "wheel.cuts")
NAMES = ["a", "b", "c", "d", "e"]


def random_model(seed):
    """A maker of fresh copies, and cuts. The last variable is continuous for odd seeds; `r` is a ray."""
    draw = random.Random(seed)

    def terms():
        return {name: draw.randint(-4, 7) for name in NAMES}

    rows = [ef.Inequality(terms(), draw.randint(8, 15)) for _ in range(3)]
    rows += [*(f"0 <= {name} <= 2" for name in NAMES), "r >= 0", "0 <= a + b - 2 c <= 1/2"]
    cuts = [ef.Inequality(terms(), draw.randint(4, 14)) for _ in range(4)] + ["r <= 5"]
    return lambda: ef.Polyhedron.from_inequalities(rows, integers=["r", *NAMES[: 5 - seed % 2]]), cuts


def knowledge(model):
    return Knowledge(model, hull_of(model, False))


def facts(result):
    return result.verdict, result.dimension, result.face_dimension, result.best_rhs


def taught_by(make, cuts):
    model = make()
    results = [ef.certify(model, cut, tighten=True) for cut in cuts]
    return results, json.loads(json.dumps(knowledge(model).news()))


def test_what_is_learnt_second_hand_gives_the_same_verdicts(monkeypatch):
    kinds = set()
    for seed in range(6):
        monkeypatch.setattr(parameters, "MOST_COLUMNS_FOR_PLAIN_POINTS", 100 * (seed % 3))
        make, cuts = random_model(seed)
        results, news = taught_by(make, cuts)
        kinds |= news.keys()
        (pupil := knowledge(model := make())).learn(news)
        assert pupil.hull.whole.dimension == results[0].dimension and pupil.news() == {}
        # What it was taught, it can teach.
        knowledge(make()).learn(knowledge(model).news())
        for cut, known in zip(cuts, results, strict=True):
            again = ef.certify(model, cut, tighten=True)
            assert facts(again) == facts(known) and ef.check(again) and ef.check(again.tightened or again)
        assert ef.check(ef.describe(model))
    assert kinds == {"home", "points", "rays", "moves", "cuts", "proof"}


def test_emptiness_carries_over_only_to_an_empty_set():
    empty, again, other = (
        ef.Polyhedron.from_inequalities([f"1 <= 3 x <= {k}"], integers=["x"]) for k in "223"
    )
    ef.describe(empty)
    knowledge(again).learn(news := knowledge(empty).news())
    assert hull_of(again, False).is_empty and ef.check(ef.describe(again))
    with pytest.raises(ef.InputError, match="does not hold"):
        knowledge(other).learn(news)
    assert ef.describe(other).dimension == 0


def leaves(data, path=()):
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(value, (*path, key))
    yield path


def test_damaged_knowledge_never_changes_a_verdict():
    make, cuts = random_model(2)
    results, news = taught_by(make, cuts)
    draw, refused = random.Random(0), 0
    for kind, value in itertools.product(news, ["-3", "1/2", "0", "9", "x", None, [], 7]):
        holder = damaged = copy.deepcopy(news)
        *path, last = draw.choice(list(leaves(news[kind], (kind,))))
        for key in path:
            holder = holder[key]
        holder[last], model = value, make()
        try:
            knowledge(model).learn(damaged)
        except ef.InputError:
            refused += 1
        again = ef.certify(model, cuts[at := draw.randrange(len(cuts))])
        assert facts(again) == facts(results[at]) and ef.check(again), (path, last, value)
    assert refused > 20


@pytest.fixture
def spans(monkeypatch):
    """The searches for a dimension that start in this process."""
    started, start = [], IntegerHull._start_spanning
    monkeypatch.setattr(IntegerHull, "_start_spanning", lambda hull: started.append(hull) or start(hull))
    return started


def test_workers_get_the_dimension_from_the_parent(spans):
    make, cuts = random_model(1)
    results = list(ef.certify_all(model := make(), cuts, jobs=2))
    assert len(spans) == 1
    own = ef.certify(model, cuts[0]).certificate["proof"]["set"]["witnesses"]
    assert all(result.certificate["proof"]["set"]["witnesses"] == own for result in results)
    assert all(map(ef.check, results)) and list(map(facts, results)) == list(
        map(facts, taught_by(make, cuts)[0])
    )


def test_a_resumed_batch_does_not_seek_the_dimension_again(certify, spans, monkeypatch):
    monkeypatch.setattr(store, "SECONDS_WORTH_KEEPING", 0)
    certify("--cut", "x1 <= 1", "--journal", "j")
    result = certify(*CUTS, "--journal", "j", "--certificate", "p")
    assert len(spans) == 1 and "warning" not in result.stderr and ef.check("p")


def test_false_knowledge_in_a_journal_is_found_again(certify, spans):
    header, line = (FROZEN / "journal-1-knowledge.jsonl").read_text().splitlines()
    entry = json.loads(line)
    entry["record"]["learnt"]["knowledge"][0]["proof"]["set"]["equations"] = [
        {"coefficients": {"hub": "1"}, "rhs": "0"}
    ]
    entry["digest"] = digest([entry["key"], entry["record"]])
    Path("j").write_text(f"{header}\n{json.dumps(entry)}\n")
    result = certify("--cut", "x1 >= 0", "--journal", "j", "--json", model=FROZEN / "wheel.lp")
    assert "does not hold" in result.stderr and (result.lines[0]["dimension"], len(spans)) == (6, 1)


def test_frozen_journals_resume(certify, examined, spans, monkeypatch):
    monkeypatch.setattr(store, "__version__", "0.1.0")
    model, arguments = FROZEN / "wheel.lp", ("--journal", "j", "--json")
    shutil.copy(FROZEN / "journal-1.jsonl", "j")
    result = certify("--cuts", FROZEN / "wheel.cuts", "--repair", "--strengthen", *arguments, model=model)
    assert not examined and result.lines == [record["line"] for record in Journal("j").records.values()]
    shutil.copy(FROZEN / "journal-1-knowledge.jsonl", "j")
    assert certify("--cut", "x1 >= 0", *arguments, model=model).lines[0]["verdict"] == "facet" and not spans


def test_a_frozen_journal_of_version_2_resumes(certify, examined, spans, monkeypatch):
    monkeypatch.setattr(store, "__version__", "0.1.0")
    shutil.copy(FROZEN / "journal-2.jsonl", "j")
    cuts = ("--cut", "x12 + x21 <= 1", "--cut", "x12 <= 2")
    result = certify(*cuts, "--journal", "j", "--json", model=FROZEN / "tours.lp")
    assert [(line["verdict"], line["dimension"]) for line in result.lines] == [("face", 23), ("slack", 23)]
    assert len(examined) == 1 and not spans and "warning" not in result.stderr


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_journal_takes_version_2_with_the_first_step_that_needs_it(folder, mark):
    Path("j").write_bytes(mark + (FROZEN / "journal-1.jsonl").read_bytes())
    count = len(Journal("j").records)
    for version, sample in ((1, "journal-1-knowledge.jsonl"), (2, "journal-2.jsonl")):
        Journal("j").add(sample, json.loads((FROZEN / sample).read_text().splitlines()[-1])["record"])
        assert Path("j").read_bytes().startswith(mark + b'{"format": "exactfacet-journal/%d"}\n' % version)
        assert len(Journal("j").records) == count + version


def test_a_small_set_stays_in_each_certificate(certify):
    certify(*CUTS, "--certificate", "p")
    assert not Path("p/shared").exists() and ef.check(json.loads(Path("p/hole1.json").read_text()))


@pytest.mark.parametrize("options", [["--tighten", "--strengthen"], ["--validity-only"], ["--relax"]])
def test_a_big_set_is_written_once(certify, monkeypatch, options):
    made, make = [], proof_files.shared_json
    monkeypatch.setattr(proof_files, "SHARED_FROM_BYTES", 0)
    monkeypatch.setattr(proof_files, "shared_json", lambda *given: made.append(1) or make(*given))
    certify(*CUTS, "--certificate", "p", *options)
    assert len(made) == len(list(Path("p/shared").iterdir())) == 1
    assert not any('"pieces"' in file.read_text() for file in Path("p").glob("*.json"))
    assert ef.check("p", model=ef.read("wheel.lp"))
    certify("--cut", "x1 <= 1", "--certificate", "one.json", *options)
    assert ef.check(json.loads(Path("one.json").read_text()))


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_text("{}")])
def test_a_lost_or_altered_shared_file_is_made_again(certify, examined, monkeypatch, harm):
    monkeypatch.setattr(proof_files, "SHARED_FROM_BYTES", 0)
    for _ in range(2):
        certify(*CUTS, "--certificate", "p")
    assert len(examined) == 6
    harm(next(Path("p/shared").iterdir()))
    certify(*CUTS, "--certificate", "p")
    assert len(examined) == 12 and ef.check("p")
