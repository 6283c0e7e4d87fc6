"""`as import`: all or nothing, from CSV as people save it."""
import json

import pytest

from deployment import FREE_PORT, RESOURCES, Server

SECRET = bytes(range(16))
SHEET = f"""type,name,audience,scope,aif,listen,lifetime,secret
rs,lamp,,read write,,{FREE_PORT},90,
client,../o'x,,,,,,{SECRET.hex()}
grant,../o'x,lamp,read,"GET,PUT /a",,,
"""
CLIENT = "out/%2E.%2Fo'x.ini"


def run_import(site, content, **options):
    (site.folder / "in.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return site.admin("import", "in.csv", "--out", "out", **options)


def test_imported_devices_work_at_once(site):
    run_import(site.register(), SHEET)
    site.append("out/lamp.ini", RESOURCES)
    assert site.read(via=Server(site, ["rs", "--config", "out/lamp.ini"]), config=CLIENT) == b"21.5"
    assert (site.folder / CLIENT).stat().st_mode & 0o777 == 0o600
    assert "exists" in run_import(site, SHEET, exit_code=2).stderr
    assert (site.folder / CLIENT).exists()


@pytest.mark.parametrize("content", [
    SHEET.replace("\n", "\r\n").encode("utf-16"),
    SHEET.rstrip().encode("utf-8-sig"),
    SHEET.replace(",", ";").replace("GET;", "GET,"),
    SHEET.replace(",", "\t").replace("GET\t", "GET,"),
    "sep=,\n# a; title\n" + SHEET.replace("\n", ",,\n\n,,,\n  "),
    SHEET.replace("type,name", ' "Type" , NAME\xa0').replace("rs,", "RS,"),
    SHEET.replace(SECRET.hex(), "0x" + SECRET.hex().upper()),
    SHEET.replace(SECRET.hex(), SECRET.hex(":")),
    SHEET.replace(",90,", ",90.0,"),
], ids=range(9))
def test_saved_forms_give_one_result(site, content):
    site.admin("init")
    run_import(site, content)
    found = json.loads(site.admin("list", "--json").stdout)
    assert [each["scope"] for each in found["grants"]] == ["GET /a", "PUT /a", "read"]
    assert (found["servers"][0]["lifetime"], site.keying(CLIENT)[0]) == (90, SECRET)


def test_fault_is_named_and_nothing_is_imported(site):
    site.admin("init")
    for content, line, cause in [
            ("", 1, "must name"), ("type,nmae\n", 1, "column 2"), ("type,name,Name", 1, "twice"),
            (SHEET + "client,lamp", 5, "already registered"), (SHEET + "\nserver,x", 6, "type"),
            (SHEET + "grant,nobody,lamp,read", 5, "no client"), (SHEET + 'client,"x', 5, "quote"),
            (SHEET + 'client,"x"y', 5, "quote"), (SHEET + "client,x,,,,,5", 5, "lifetime"),
            (SHEET.replace(",90,", ",90.000,"), 2, "must be a number"),
            (SHEET + "client,x,,,,,,,y", 5, "no heading"), (SHEET + "client,\x1b[2J", 5, ""),
            (SHEET + "client," + "x" * 300, 5, "too long"),
            (SHEET + "client,x,,,,,," + SECRET.hex(), 5, "belongs to"),
            (SHEET.replace(SECRET.hex(), SECRET.hex()[2:]), 3, "15 bytes"),
            (SHEET.replace(SECRET.hex(), "1.23E+31"), 3, "hex")]:
        message = run_import(site, content, exit_code=2).stderr
        assert f"in.csv:{line}: " in message and cause in message
        assert "\x1b" not in message and SECRET.hex()[2:] not in message
        assert site.sql("SELECT * FROM devices") == [] and not (site.folder / "out").exists()


def test_long_import_shows_progress(site):
    site.admin("init")
    rows = "".join(f"client,c{i}\ngrant,c{i},lamp,read\n" for i in range(1000))
    assert "2000 rows, 99%" in run_import(site, SHEET + rows).stderr
    assert len(list((site.folder / "out").iterdir())) == 1002


@pytest.mark.parametrize("separator", ",;\t")
def test_titles_and_comments_are_passed_over(site, separator):
    sheet = SHEET.replace(",", separator).replace("GET" + separator, "GET,")
    for number, before in enumerate([
            '"# Devices, March"', '"# Devices; ""new""\nand\told"' + separator * 3,
            f'{separator}"# type, name"', '# 5" screens, "new', "Devices, March; all\n\nBy type",
            f'#grant{separator}"GET /x\nPUT /y"']):
        (site.folder / "in.csv").write_text(f'{before}\n{sheet}"# The end, at last"\n')
        site.run("as", "init", "--db", number)
        done = site.run("as", "import", "in.csv", "--db", number, "--out", f"out{number}")
        assert done.stdout == b"imported clients: 1, resource servers: 1, grants: 1\n"


def test_lines_are_counted_through_titles_and_cells(site):
    site.admin("init")
    content = '"# a\nb"\n' + SHEET.replace("GET,PUT /a", "GET /a\nPUT /b") + "server,x"
    assert "in.csv:8: " in run_import(site, content, exit_code=2).stderr
    assert "in.csv:1: " in run_import(site, "client,x\n" + SHEET, exit_code=2).stderr


def test_cell_may_hold_several_values(site):
    site.admin("init")
    gaps = ["\n", "\r\n\r\n ", ", ", ",", "; ", ";", " ", "\t", ",\n"]
    run_import(site, 'type,name,audience,scope,profile,aif\nrs,lamp,,"on\noff, dim"\n' + "".join(
        f'client,c{n},,,"oscore{gap}dtls-psk"\ngrant,c{n},lamp,,,"\nGET /a{gap}PUT, post /b,c\n"\n'
        for n, gap in enumerate(gaps)))
    found = json.loads(site.admin("list", "--json").stdout)
    assert [each["scope"] for each in found["grants"]] == [
        "GET /a", "POST /b,c", "PUT /b,c"] * len(gaps)
    assert {each["profiles"] for each in found["clients"]} == {"oscore dtls-psk"}
    assert found["servers"][0]["scopes"] == "dim off on"


def test_cell_that_may_be_a_list_is_not_guessed_at(site):
    site.admin("init")
    for cell in ["GET /a\n/b", "GET /a, /b", "GET /a,/b", "GET /a /b", "GET /a and PUT /b",
                 "GET /a | PUT /b", "GET /a, PUT", "GET /a,PUT", "GET /a, FLY /b", "GET /a,",
                 "GET /a,GTE,PUT /b", "GET /a\nPUT b", "GET /a\xa0PUT\xa0/b", "GET /a|/b",
                 "GET /a,PUT b", "GET /a;PUT/b", "GET /a,PUT:/b"]:
        message = run_import(site, SHEET.replace("GET,PUT /a", cell), exit_code=2).stderr
        assert "in.csv:4: " in message and "give each path its methods" in message
    joined = SHEET.replace("read write", '"read a,b"')
    assert '"a,b" is read as one scope' in run_import(site, joined).stderr
