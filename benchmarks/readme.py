"""Copy the headline figures from the stored results into the README."""

import re
from pathlib import Path

MARKED = re.compile(r"(?<=<!-- figures -->\n).*?(?=<!-- end -->)", re.DOTALL)


def with_headlines(readme: str, results: Path) -> str:
    """The README with today's figures between its two marks."""
    lines = ["| Matrix | Order | Time, over that of `eig` |", "|---|--:|--:|"]
    lines += [f"| `{r['Matrix']}` | {r['n']} | {r['Ratio']} |" for r in rows(results / "speed.md")]
    lines += ["", "| Matrices | Wrong blocks | Of those, with no warning |", "|---|--:|--:|"]
    trials = int(re.findall(r"on (\d+) matrices", (results / "accuracy.md").read_text("utf-8"))[0])
    for label, noisy in ("Without noise", False), ("With noise of 1e-10 or 1e-8", True):
        kind = [r for r in rows(results / "accuracy.md") if ("noise" in r["Family"]) == noisy]
        wrong, silent = (sum(int(r[column]) for r in kind) for column in ("Wrong", "Silent"))
        lines.append(f"| {label} | {wrong} of {trials * len(kind)} | {silent} |")
    return MARKED.sub(lambda _: "\n" + "\n".join(lines) + "\n\n", readme)


def rows(path: Path) -> list[dict[str, str]]:
    """The rows for the default method in the first table of a file."""
    table = re.findall(r"(?m)(?:^\|.*\n)+", path.read_text("utf-8"))[0].splitlines()
    header, _, *body = ([cell.strip() for cell in line.strip("|").split("|")] for line in table)
    found = (dict(zip(header, cells, strict=True)) for cells in body)
    return [row for row in found if row["Method"] == "auto"]
