"""The benchmarks' output: a Markdown table, a row at a time."""


def heading() -> None:
    print("| Work | Measured |\n|---|---|", flush=True)


def row(work: str, figure: str) -> None:
    print(f"| {work} | {figure} |", flush=True)
