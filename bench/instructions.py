"""Prints the rows that are counted in instructions, or the profile of one of them."""
import argparse
from pathlib import Path

import callgrind
from callgrind import Count
from table import heading, row

Counts = dict[str, Count]


def counted(work: str, figure: float) -> None:
    row(work, f"{figure:,.0f}")


def ratio(work: str, small: float, large: float) -> None:
    row(work, f"{small:,.0f} to {large:,.0f}: {large / small:.2f} times")


def report_decoding(counts: Counts) -> None:
    core, libcbor = counts["decode-core"].total, counts["decode-libcbor"].total
    counted("Decode RFC 9203's Figure 6", core)
    row("The same with libcbor", f"{libcbor:,.0f}: {libcbor / core:.1f} times as many")


def with_and_without_port(work: str, count: Count) -> None:
    row(work, f"{count.total:,.0f}, of which {count.outside_port:,.0f} are outside the port")


def report_protection(counts: Counts) -> None:
    for work in ("protect", "unprotect"):
        with_and_without_port(f"{work.capitalize()} RFC 8613's C.4", counts[f"oscore-{work}"])


def derives_keys(count: Count) -> bool:
    return any(count.calls[f"ace_port_{name}"] for name in ("extract", "expand", "expand_three"))


def report_admission(counts: Counts) -> None:
    good, refused = counts["admit-good"], counts["admit-refused"]
    if derives_keys(refused) or not derives_keys(good):
        raise SystemExit("keys must be derived for a token that is admitted, and for no other")
    with_and_without_port("Admit a token", good)
    with_and_without_port("Refuse one for its scope", refused)


def report_growth(counts: Counts) -> None:
    def grown(work: str, *names: str) -> None:
        small, large = (sum(counts[f"growth-{name}-{clients}"].total for name in names)
                        for clients in (10, 10000))
        ratio(f"From 10 to 10,000 clients at the RS: {work}", small, large)

    grown("a request", "request")
    grown("an admission with its first request", "admission", "first")


def report_worst_inputs(counts: Counts) -> None:
    inputs = {"nesting": "deepest nesting", "indefinite": "deepest indefinite nesting",
              "keys": "most keys", "scope": "longest scope"}
    for name, work in inputs.items():
        none, usual, tenfold = (counts[f"worst-{name}-{scale}"].outside_port
                                for scale in (0, 1, 10))
        ratio(f"Added by the {work}, at the usual and ten times the size",
              usual - none, tenfold - none)


REPORTS = {"decode": report_decoding, "oscore": report_protection, "admit": report_admission,
           "growth": report_growth, "worst": report_worst_inputs}


def print_profile(count: Count) -> None:
    print(f"{count.total:,.0f} instructions a run, {count.outside_port:,.0f} outside the port")
    print(f"{'own':>9} {'inclusive':>10} {'calls':>7}  function")
    for function, own in (+count.own).most_common():
        print(f"{own / count.runs:9,.0f} {count.inclusive[function] / count.runs:10,.0f} "
              f"{count.calls[function] / count.runs:7.1f}  {function}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("rows", nargs="*", help="groups such as oscore, or rows such as admit-good")
    arguments = parser.parse_args()
    wanted = arguments.rows or list(REPORTS)
    groups = list(dict.fromkeys(name.split("-")[0] for name in wanted))
    if not set(groups) <= set(REPORTS):
        parser.error(f"the groups are {', '.join(REPORTS)}")
    counts = callgrind.run(arguments.program, groups, arguments.program.parent / "profiles")
    if not set(wanted) <= {*REPORTS, *counts}:
        parser.error(f"the rows are {', '.join(sorted(counts))}")
    heading()
    for group in groups:
        REPORTS[group](counts)
    for name in wanted:
        if name in counts:
            print(f"\n{name}: ", end="")
            print_profile(counts[name])


if __name__ == "__main__":
    main()
