"""One table, written in many ways, gives one result."""

import csv
import io

import odf.opendocument
import odf.table
import odf.text
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from betaphi.calibration import assess

KIP = 4.4482216152605  # kN
CENTS = st.integers(1_000, 900_000)
SPECIMENS = st.lists(st.tuples(CENTS, st.integers(80, 130)), min_size=6, max_size=12)


@st.composite
def sheets(draw):
    """Rows of cells, the specimens that they hold, and the label of each row to be left out."""
    specimens = [
        (
            f"{row // 3}_{row:02}",
            f"série {'ABCD'[row // 3]}",
            (10 * (cents // 10) + 7) / 100,
            cents * share // 10_000 + 0.25,
        )
        for row, (cents, share) in enumerate(draw(SPECIMENS))
    ]
    names = draw(st.sampled_from([["id", "series", "P_test", "P_n"], ["ID", " Series", "P_TEST ", "p n"]]))
    units = draw(st.sampled_from(["none", "names", "row", "column", "kips"]))
    once = draw(st.booleans())
    by = 1 / KIP if units == "kips" else 1
    body = [
        [name, "" if once and row % 3 else f"{series} ", tested, predicted * by]
        for row, (name, series, tested, predicted) in enumerate(specimens)
    ]
    header, left_out = [list(names)], []
    if units in ("names", "kips"):
        header[0][2:] = [f"{names[2]} (kN)", f"{names[3]} [{'kip' if units == 'kips' else 'kN'}]"]
    elif units == "row":
        header.append(draw(st.sampled_from([["", "", "kN", "kN"], ["[-]", "[-]", "[kN]", "(kN)"]])))
    if draw(st.booleans()):
        header.insert(0, ["Specimen", "", "Strength", ""])
    if missing := draw(st.sampled_from([None, "n/a", "-", "#DIV/0!", "", "failed"])):
        body.insert(draw(st.sampled_from([2, len(body)])), ["lost", "" if once else "série A", missing, 12.5])
        left_out.append("lost")
    if draw(st.booleans()):
        body.insert(3, [])
    if draw(st.booleans()):
        body += [[]] * draw(st.integers(0, 1)) + [["Mean", "", 1234.5, 1200.5], ["", "COV", 0.125, 0.25]]
        left_out += ["Mean", "COV"]
    if units == "column":
        header = [[*row[:3], "unit" if row is header[-1] else "", *row[3:]] for row in header]
        body = [row and [*row[:3], "kN", *row[3:]] for row in body]
    title = draw(st.sampled_from([[], [["Tests, spring 2024"]], [["Tests"], ["E (MPa)", 200000], []]]))
    margin = [""] * draw(st.integers(0, 1))
    return [row and margin + row for row in title + header + body], specimens, left_out


def check(results, sheet):
    rows, specimens, left_out = sheet
    ids, series, tested, predicted = map(list, zip(*specimens, strict=True))
    assert results.specimens.tested == tested
    assert results.models[0].predicted == pytest.approx(predicted, rel=1e-9)
    assert next(iter(results.specimens.inputs.values())) == ids
    assert [group.name for group in results.groups] == [
        *dict.fromkeys(s for s in series if series.count(s) > 2),
        "all",
    ]
    assert [name in rows[line - 1] for name, line in zip(ids, results.specimens.line, strict=True)] == [
        True
    ] * len(ids)
    assert [label in rows[row.line - 1] for label, row in zip(left_out, results.excluded, strict=True)] == [
        True
    ] * len(left_out)


# Only the reading is in question, and Annex D is the least work after it.
OPTIONS = {
    "tested": "P_test",
    "predicted": "P_n",
    "by": "series",
    "trends": [],
    "resamples": 0,
    "standard": "en1990",
}


@settings(max_examples=150)
@given(
    sheet=sheets(),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"), (".", "'")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    padded=st.booleans(),
)
def test_text_files(assess_text, sheet, separator, marks, encoding, line_end, quoting, padded):
    def written(cell):
        return (
            f"{cell:,}".translate({ord("."): marks[0], ord(","): marks[1]})
            if isinstance(cell, float)
            else cell
        )

    text, width = io.StringIO(), max(map(len, sheet[0])) * padded
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows([written(cell) for cell in row] + [""] * (width - len(row)) for row in sheet[0])
    check(assess_text(text.getvalue().encode(encoding), **OPTIONS), sheet)


def xlsx(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.add_worksheet("Notes").write(0, 0, "P_test is the peak load.")
        sheet = workbook.add_worksheet("Data")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def xls(rows):
    file, workbook = io.BytesIO(), xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    workbook.save(file)
    return file.getvalue()


def ods(rows):
    file, document, sheet = (
        io.BytesIO(),
        odf.opendocument.OpenDocumentSpreadsheet(),
        odf.table.Table(name="Data"),
    )
    for row in rows:
        sheet.addElement(line := odf.table.TableRow())
        for cell in row or [""]:
            kind = (
                {}
                if cell == ""
                else {"valuetype": "string"}
                if isinstance(cell, str)
                else {"valuetype": "float", "value": cell}
            )
            line.addElement(element := odf.table.TableCell(**kind))
            element.addElement(odf.text.P(text=str(cell)))
    document.spreadsheet.addElement(sheet)
    document.write(file)
    return file.getvalue()


@given(sheet=sheets(), save=st.sampled_from([xlsx, xls, ods]))
def test_workbooks(assess_text, sheet, save):
    check(assess_text(save(sheet[0]), **OPTIONS), sheet)


ROWS = [
    ("a1", "C 150", 12.41, 11.8),
    ("a2", "C 150", 113.08, 111.8),
    ("b1", "Z", 8.92, 8.1),
    ("b2", "Z", 19.75, 18.1),
]


@pytest.mark.parametrize(
    "text",
    [
        "Table 3. Test results\nid M (kN) Mn (kN)\n" + "".join(f"{r[0]} {r[2]} {r[3]}\n" for r in ROWS),
        "id M Mn\n" + "".join(f"{r[0]} {r[2]} {r[3]}\n".replace(".", ",") for r in ROWS) + "Mean 1,06\n",
        "id M Mn\n" + "".join(f"{r[0]} {r[2]} kN {r[3]} kN\n" for r in ROWS) + "* Loaded at 1 mm/min\n",
        "id  cross section      M      Mn\n" + "".join("{}  {:13} {:6}  {:6}\n".format(*r) for r in ROWS),
        "id  shape       M      Mn\n"
        + "".join(f"{r[0]}  {r[1] * r[0].endswith('1'):5}  {r[2]:6}  {r[3]:6}\n" for r in ROWS),
        "shape id M Mn\nC a1 12.41 11.8\na2 113.08 111.8\nZ b1 8.92 8.1\nb2 19.75 18.1\n",
        "```\n| id | s | M | Mn |\n|:--|---|--:|---|\n"
        + "".join("| {} | {} | {} | {} |\n".format(*r) for r in ROWS)
        + "```\n",
        "\\begin{tabular}{llrr}\n\\toprule\nid & s & $M$ & Mn \\\\\n\\midrule\n"
        + "".join("{} & {} & {} & {} \\\\\n".format(*r) for r in ROWS)
        + "\\bottomrule\n\\end{tabular}\n",
        "sep=;\n# Exported 2024-05-05\nid;s;M;Mn;\n"
        + "".join('="{}";"{}" ;{:.4E};{};\n'.format(*r) for r in ROWS),
        "id,s,M,Mn,note\n" + "".join("{},{},{}*,{}\n".format(*r) for r in ROWS),
        'id,s,"M\n(kN)",Mn\n' + "".join('{},"{}\nwide",{},{}\n'.format(*r) for r in ROWS) + "\x1a",
    ],
)
def test_text_pasted_or_typed(assess_text, text):
    results = assess_text(text)
    assert (results.specimens.tested, results.models[0].predicted) == (
        [r[2] for r in ROWS],
        [r[3] for r in ROWS],
    )


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Опыт"), ("gb18030", "试验值"), ("mac_roman", "Força"), ("utf-32", "M")]
)
def test_the_names_asked_for_tell_the_encoding(assess_text, encoding, name):
    text = f"id,s,{name},Mn\n" + "".join("{},{},{},{}\n".format(*row) for row in ROWS)
    assert assess_text(text.encode(encoding), tested=name).specimens.tested == [row[2] for row in ROWS]


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("id"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(str),
        lambda frame: frame.set_axis(
            pd.MultiIndex.from_arrays([["", "", "Strength", "Strength"], frame.columns]), axis=1
        ),
    ],
)
def test_data_frames(change):
    frame = pd.DataFrame([*ROWS, ("c1", "Z", None, 5.0)], columns=["id", "s", "M", "Mn"])
    results = assess(change(frame), tested="M", predicted="Mn")
    assert results.specimens.tested == [row[2] for row in ROWS]
    assert results.specimens.inputs["id"] == [row[0] for row in ROWS]
    assert [row.line - results.specimens.line[0] for row in results.excluded] == [4]
