"""The benchmarks' output: a Markdown table, a row at a time."""


def heading() -> None:
    print("| Work | Measured | Target | |\n|---|---|---|---|", flush=True)


def row(work: str, figure: str, target: str = "", met: bool = True) -> None:
    verdict = "" if not target else "met" if met else "**missed**"
    print(f"| {work} | {figure} | {target} | {verdict} |", flush=True)
