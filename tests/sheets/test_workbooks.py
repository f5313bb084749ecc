"""The same sheet in each format that Excel opens gives the same orders."""

import datetime
import zipfile
from dataclasses import dataclass
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from io import BytesIO

import pytest
import xlsxwriter
import xlwt

from brvrp import io
from tests.sheets.files import orders, refusal, take

HEAD, FIRST = ["Cliente", "Produto", "Volume"], ["C1", "Álcool", 5000]
ONE = [("C1", "Álcool", 5000)]
TWO = [*ONE, ("C2", "Diesel", 10000)]


@dataclass
class Dressed:
    """A cell. `correction` follows its struck value, and `down` rows are merged."""

    value: object
    code: str = "General"
    struck: bool = False
    correction: str = ""
    down: int = 1


class Hidden(list):
    """A row."""


def dressed(row):
    return [cell if isinstance(cell, Dressed) else Dressed(cell) for cell in row]


def xlsx(rows, from_1904=False):
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet("Pedidos")
        for r, row in enumerate(rows):
            sheet.set_row(r, options={"hidden": isinstance(row, Hidden)})
            for c, cell in enumerate(dressed(row)):
                style = book.add_format({"num_format": cell.code, "font_strikeout": cell.struck})
                if cell.down > 1:
                    sheet.merge_range(r, c, r + cell.down - 1, c, cell.value)
                elif cell.correction:
                    sheet.write_rich_string(r, c, style, cell.value, cell.correction)
                elif cell.value == "#N/A":
                    sheet.write_formula(r, c, "=NA()", None, "#N/A")
                else:
                    sheet.write(r, c, cell.value, style)
    return io.File("export.xlsx", content.getvalue())


def xls(rows, from_1904=False):
    book, content = xlwt.Workbook(), BytesIO()
    book.dates_1904, sheet = from_1904, book.add_sheet("Pedidos", cell_overwrite_ok=True)
    for r, row in enumerate(rows):
        sheet.row(r).hidden = isinstance(row, Hidden)
        for c, cell in enumerate(dressed(row)):
            style = xlwt.easyxf(f"font: struck_out {cell.struck}", cell.code)
            if cell.down > 1:
                sheet.write_merge(r, r + cell.down - 1, c, c, cell.value)
            elif cell.correction:
                sheet.write_rich_text(r, c, [(cell.value, style.font), (cell.correction, xlwt.Font())])
            elif cell.value == "#N/A":
                sheet.row(r).set_cell_error(c, 0x2A)
            else:
                sheet.write(r, c, cell.value, style)
    book.save(content)
    return io.File("export.xls", content.getvalue())


def zipped(name, parts):
    content = BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for part, text in parts.items():
            archive.writestr(part, text)
    return io.File(name, content.getvalue())


def table(rows, row_tag, hidden, write):
    return "".join(
        f"<{row_tag} {hidden * isinstance(row, Hidden)}>{''.join(map(write, dressed(row)))}</{row_tag}>"
        for row in rows
    )


def ods(rows):
    def write(cell):
        about = f't:number-rows-spanned="{cell.down}"' + ' t:style-name="x"' * cell.struck
        text = f'{cell.value}<x:span x:style-name="plain">{cell.correction}</x:span>'
        if str(cell.value).startswith("="):
            return f'<t:table-cell t:formula="of:{cell.value}"/>'
        if cell.value == "#N/A":
            about += ' o:value-type="string" c:value-type="error"'
        elif isinstance(cell.value, int):
            about += f' o:value-type="float" o:value="{cell.value}"' + ' t:style-name="m"' * (
                "m³" in cell.code
            )
            text = f"{cell.value:0{cell.code.count('0')}}"
        return f"<t:table-cell {about}><x:p>{text}</x:p></t:table-cell>"

    names = " ".join(f'xmlns:{prefix}="urn:{prefix}"' for prefix in "otxsnc")
    styles = """<n:number-style s:name="N"><n:number/><n:text> m³</n:text></n:number-style>
        <s:style s:name="m" s:data-style-name="N"/>
        <s:style s:name="plain"><s:text-properties s:text-line-through-style="none"/></s:style>
        <s:style s:name="Void"><s:text-properties s:text-line-through-type="single"/></s:style>"""
    body = table(rows, "t:table-row", 't:visibility="filter"', write)
    body += '<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="1024"/>'
    content = f'<s:style s:name="x" s:parent-style-name="Void"/><t:table t:name="Pedidos">{body}'
    return zipped(
        "export.ods",
        {
            "styles.xml": f"<o:styles {names}>{styles}</o:styles>",
            "content.xml": f"<o:content {names}>{content}</t:table-row></t:table></o:content>",
        },
    )


def xml_2003(rows):
    styles = []

    def write(cell):
        if str(cell.value).startswith("="):
            return f'<Cell ss:Formula="{cell.value}"/>'
        font = f'<Font ss:StrikeThrough="{int(cell.struck and not cell.correction)}"/>'
        styles.append(
            f"<Style ss:ID='s{len(styles) + 1}'>{font}<NumberFormat ss:Format='{cell.code}'/></Style>"
        )
        kind = "String" if isinstance(cell.value, str) else "Number"
        text = f"<S>{cell.value}</S>{cell.correction}" if cell.correction else cell.value
        about = f'ss:StyleID="s{len(styles)}" ss:MergeDown="{cell.down - 1}"'
        return f'<Cell {about}><Data ss:Type="{kind}">{text}</Data></Cell>'

    body, space = table(rows, "Row", 'ss:Hidden="1"', write), "urn:schemas-microsoft-com:office:spreadsheet"
    text = f"""
        <?xml version="1.0" encoding="ISO-8859-1"?><Workbook xmlns="{space}" xmlns:ss="{space}">
        <Styles>{"".join(styles)}</Styles><Worksheet ss:Name="Pedidos"><Table>{body}</Table></Worksheet>
        </Workbook>"""
    return io.File("export.xls", text.encode("cp1252"))


def html(rows):
    def write(cell):
        text = f'<span class="void">{cell.value}</span>' if cell.struck else cell.value
        return f"<td rowspan={cell.down}>\n  {text}{cell.correction}&nbsp;"

    body = table(rows, "tr", 'style="display: none"', write)
    text = f"<style>.void {{ text-decoration: line-through }}</style><table>{body}</table>"
    return io.File("export.xls", text.encode("cp1252"))


def web_archive(rows):
    message = MIMEMultipart("related")
    message.attach(MIMEText(html(rows).text(), "html", "utf-8"))
    return io.File("export.xls", b"MIME-Version: 1.0\n" + message.as_bytes())


every_format = pytest.mark.parametrize("save", [xlsx, xls, ods, xml_2003, html, web_archive])


@every_format
def test_a_plain_sheet(save):
    assert orders(save([HEAD, FIRST, ["C2", "Diesel", 10000]])) == TWO


@every_format
def test_hidden_and_struck_rows_are_left_out(save):
    file = save([HEAD, Hidden(["C3", "Diesel", 5000]), FIRST, ["C2", Dressed("Diesel", struck=True), 10000]])
    assert orders(file) == ONE
    assert orders(file, skip_struck=False) == TWO
    assert orders(file, skip_hidden=False) == [("C3", "Diesel", 5000), *ONE]


@every_format
def test_a_struck_word_gives_way_to_its_correction(save):
    assert (
        orders(save([HEAD, FIRST, ["C2", Dressed("Etanol", struck=True, correction=" Diesel"), 10000]]))
        == TWO
    )


@every_format
def test_a_merged_status_holds_for_each_of_its_rows(save):
    cancelled = [["C2", "Diesel", 10000, Dressed("Cancelado", down=2)], ["C3", "Diesel", 15000]]
    assert orders(save([[*HEAD, "Status"], [*FIRST, "Aberto"], *cancelled])) == ONE


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_what_a_merged_cell_covers_is_not_read(save):
    file = save([HEAD, [Dressed("C1", down=2), "Álcool", 5000], ["C2", "Diesel", 10000]])
    assert orders(file) == [*ONE, ("C1", "Diesel", 10000)]


@every_format
def test_one_quantity_for_two_orders_is_refused(save):
    said = refusal(save([HEAD, ["C1", "Álcool", Dressed(5000, down=2)], ["C2", "Diesel"]]))
    assert "row 2, column C" in said and "merged" in said


@every_format
def test_an_error_is_not_an_empty_cell(save):
    said = refusal(save([[*HEAD, "Status"], [*FIRST, "Aberto"], ["C2", "Diesel", 10000, "#N/A"]]))
    assert "row 3, column D" in said and "#N/A" in said


@pytest.mark.parametrize("save", [xlsx, ods, xml_2003])
def test_a_formula_that_was_never_calculated_is_refused(save):
    assert "row 3, column C (Volume): holds a formula" in refusal(
        save([HEAD, FIRST, ["C2", "D", "=10*1000"]])
    )


@pytest.mark.parametrize("save", [xlsx, xls, ods, xml_2003])
def test_a_number_format_gives_a_unit_and_the_zeros_of_an_id(save):
    file = save([[*HEAD, "Pedido"], ["C1", "Álcool", Dressed(5, '0 "m³"'), Dressed(7, "0000")]])
    assert [(order.id, order.litres) for order in take(file).scenario.orders] == [("0007", 5000)]


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (5.125, r"#,##0.000\ \m\³"),
        (5.125, '_-* #,##0.0\\ "M3"_-;[Red]\\-0.0'),
        (5.125, "0.0\\ [$m³-416]"),
        (5.125, '"m³ "General'),
        (5125, '0.0, "m³"'),
        (5125, '[Blue]#,##0" litros"'),
        (5125, '0 "a granel"'),
    ],
)
def test_ways_to_write_a_unit_in_a_format(value, code):
    assert orders(xlsx([HEAD, ["C1", "Diesel", Dressed(value, code)]])) == [("C1", "Diesel", 5125)]


def test_kilos_in_a_format_are_not_litres():
    assert "'5000 kg'" in refusal(xlsx([HEAD, ["C1", "Diesel", Dressed(5000, '0 "kg"')]]))


@pytest.mark.parametrize("save", [xlsx, xls])
def test_dates_may_count_from_1904(save):
    today = (datetime.date(2027, 1, 4) - datetime.date(1904, 1, 1)).days
    rows = [
        [*HEAD, "Data de entrega", "Liberado às"],
        [*FIRST, Dressed(today, "dd/mm/yyyy"), Dressed(1.0625, "hh:mm")],
        ["C2", "Diesel", 10000, Dressed(today + 1, "dd/mm/yyyy")],
    ]
    (order,) = take(save(rows, from_1904=True), date=datetime.date(2027, 1, 4)).scenario.orders
    assert (order.client, order.ready) == ("C1", 1530)


@pytest.mark.parametrize("save", [xlsx, xls, xml_2003])
@pytest.mark.parametrize(("days", "code"), [(1e12, "[h]:mm"), (1e12, "dd/mm/yyyy"), (-1, "hh:mm")])
def test_a_time_beyond_the_calendar_is_refused(save, days, code):
    assert "row 2, column D" in refusal(save([[*HEAD, "Liberado às"], [*FIRST, Dressed(days, code)]]))


def rewritten(file, change):
    with zipfile.ZipFile(BytesIO(file.content)) as archive:
        return zipped(
            file.name, dict(change(name, archive.read(name).decode()) for name in archive.namelist())
        )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (' r="', ' n="'),  # cells and rows need no address
        ("<fill>", "<fill/><fill>"),
        ('<family val="2"/>', '<family val="34"/>'),
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
    ],
)
def test_an_xlsx_as_other_programs_write_it(old, new):
    file = xlsx([HEAD, Hidden(["C3", "Diesel", 5000]), FIRST, ["C2", "Diesel", Dressed(10, '0 "m³"')]])
    assert orders(rewritten(file, lambda name, xml: (name.title(), xml.replace(old, new)))) == TWO


def test_a_formula_that_excel_calculated_may_give_zero():
    file = xlsx([[*HEAD, "Liberado às"], [*FIRST, "=1-1"]])
    saved = rewritten(file, lambda name, xml: (name, xml.replace(' fullCalcOnLoad="1"', "")))
    assert orders(saved) == ONE


def test_a_blank_cell_is_not_a_struck_one():
    assert orders(html([["Pedido", *HEAD], ["<br>", *FIRST]])) == ONE


def test_a_report_in_html_may_have_a_layout_and_several_pages():
    def page(row):
        inner = f"<table><tr><th>{'<th>'.join(HEAD)}<tr>{row}</table>"
        return f"<html><body><h1>Pedidos</h1><table><tr><td>{inner}</table></body></html>"

    text = page("<td>C1<td>&Aacute;lcool<td>5.000") + page('<td>="C2"<td>Diesel<td x:num="10000">10,000')
    assert orders(io.File("export.xls", text.encode("utf-16"))) == TWO
