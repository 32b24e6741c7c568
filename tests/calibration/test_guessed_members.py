"""init on tables of dimensions, as papers print them."""

import tomllib

import pytest

from betaphi.calibration import init_study, run_study

PLATES = ("depth", "width", "thickness")


def started(tmp_path, table):
    header, row = table.split("\n")
    (tmp_path / "t.csv").write_text(f"{header}\n" + f"{row}\n" * 3, encoding="utf-8")
    found = init_study(tmp_path / "t.csv", tmp_path)
    return found, tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("table", "shape", "expected"),
    [
        (
            "Specimen,D (mm),B (mm),t (mm),ri (mm),L (mm),σ0.2 (MPa),E0 (GPa)\nRHS1,100,50,2,2,300,450,198",
            "rhs",
            "depth=D width=B thickness=t inner_radius=ri length=L fy=σ0.2 E=E0",
        ),
        (
            "id,D,B,L,t,R,Fy\na,150,65,15,1.5,3,450",
            "channel",
            "depth=D width=B lip=L thickness=t inner_radius=R fy=Fy",
        ),
        (
            "id,d,D,B,t,r,L,f0.2\na,15,150,65,1.5,3,2000,450",
            "channel",
            "depth=D width=B lip=d thickness=t inner_radius=r length=L fy=f0.2",
        ),
        (
            "id,h,b,D,t,r_i,f_y\nZ200,200,70,20,2,4,350",
            "zed",
            "depth=h width=b lip=D thickness=t inner_radius=r_i fy=f_y",
        ),
        (
            "id,bw,bf,bl,t,ri,fyb\na,90,50,12,1,1,550",
            "channel",
            "depth=bw width=bf lip=bl thickness=t inner_radius=ri fy=fyb",
        ),
        (
            "id,H,D,B,T (mm),R,r,Rp0.2\na,1500,100,50,3,6,3,400",
            "rhs",
            "depth=D width=B thickness=T outer_radius=R inner_radius=r length=H fy=Rp0.2",
        ),
        (
            "id,B,t,ri,fy\nSHS 80,80,3,3,400",
            "rhs",
            "depth=B width=B thickness=t inner_radius=ri fy=fy",
        ),
        (
            "id,t,D1,r,B1,B2,d1,d2,fy\nC-120,1.45,121,7,45,46,17,18,332",
            "channel",
            "depth=D1 width=B1 bottom_width=B2 lip=d1 bottom_lip=d2 thickness=t inner_radius=r fy=fy",
        ),
    ],
)
def test_names_and_sizes_give_each_key(tmp_path, table, shape, expected):
    found, study = started(tmp_path, table)
    keys = study["section"] | study["material"] | study["member"]
    assert found.to_simulate and keys.pop("shape") == shape
    named = {
        key: text.split(" (")[0] for key, text in keys.items() if isinstance(text, str) and key != "load"
    }
    assert named == dict(pair.split("=") for pair in expected.split())


def test_a_doubt_is_told_in_the_study_and_in_a_note(tmp_path):
    found, _ = started(tmp_path, "id,D,B,L,t,R,Fy\na,150,65,15,1.5,3,450")
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    for doubt in ("L was taken for the lip", "R was taken for the inner radius", "The shape was taken as"):
        assert f"# in doubt: {doubt}" in text and any(one.startswith(doubt) for one in found.guesses)


@pytest.mark.parametrize(
    "table",
    [
        "id,D,t,L,fy\nCHS,100,3,300,400",
        "id,h,b,tw,tf,fy\nIPE,200,100,5.6,8.5,355",
        "id,b,d,t,fc\na,300,500,200,30",
    ],
)
def test_other_members_get_no_section(tmp_path, table):
    assert "section" not in started(tmp_path, table)[1]


@pytest.mark.parametrize(
    "table",
    [
        "id,H (in),B (in),t (in),ri (in),Fy (ksi),E (ksi),P_test (kN)\nHSS,2,2,0.25,0.25,50,29500,400",
        "id,H,B,t,ri,Fy,E,P_test (kN)\nHSS,2,2,0.25,0.25,50,29500,400",
        "id,H,B,t,ri,fy,E,fu (MPa),Pu (kN)\nSHS,50.8,50.8,6.35,6.35,344.738,203.4,450,400",
    ],
)
def test_tests_with_dimensions_are_judged_in_any_units(tmp_path, table):
    """So stocky a tube is squashed."""
    found, _ = started(tmp_path, table)
    area = 4 * 1.75 * 0.25 - (4 - 3.14159) * (0.5**2 - 0.25**2)
    assert found.complete and not found.to_simulate
    assert run_study(found.study).models[0].predicted[0] == pytest.approx(area * 50 * 4.44822, rel=0.005)


def test_what_the_study_still_needs_is_told(tmp_path):
    found, _ = started(tmp_path, "id,H,B,t,M_test\na,100,50,2,5.5")
    assert not found.complete and found.models == ["dsm"]
    assert "yield stress" in found.guesses[-2] and "M_test has no unit" in found.guesses[-1]


def test_beside_predictions_the_section_is_only_offered(tmp_path):
    found, study = started(tmp_path, "id,H,B,t,fy,M_test,M_n\na,100,50,2,350,5.5,5")
    assert found.models == ["M_n"] and "section" not in study
    assert '# depth = "H"' in (tmp_path / "study.toml").read_text(encoding="utf-8")
