"""Usage: check_links.py FOLDER

Checks the links in FOLDER's README.md, CHANGELOG.md and docs/. A relative link must lead to a file within FOLDER, and
to a heading if it names one. A link into the project's repository must lead to a file of this checkout. Nothing is
fetched.
"""

import re
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

CHECKOUT = Path(__file__).resolve().parent.parent
SOURCE_URL = re.compile(r"https://github\.com/entrain/entrain/blob/[^/]+/")
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)|^\[[^]]+\]: +(\S+)", re.MULTILINE)


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to a page's headings."""
    headings = (re.sub(r"\]\([^)]*\)", "", text) for text in re.findall(r"^#+ +(.*?) *$", prose(page), re.MULTILINE))
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def is_dead(link: str, page: Path, folder: Path) -> bool:
    path, _, anchor = unquote(link).partition("#")
    if source := SOURCE_URL.match(path):
        folder, target = CHECKOUT, CHECKOUT / path[source.end():]
    elif re.match(r"[a-z]+:", path):
        return False
    else:
        target = page.parent / path if path else page
    if not target.exists() or not target.resolve().is_relative_to(folder):
        return True
    return bool(anchor) and target.suffix == ".md" and anchor not in anchors(target)


def main(folder: Path) -> None:
    links = [
        (page, inline or reference)
        for page in [folder / "README.md", folder / "CHANGELOG.md", *sorted(folder.glob("docs/**/*.md"))]
        for inline, reference in LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page)))
    ]
    dead = [f"{page.relative_to(folder)}: dead link to {link}" for page, link in links if is_dead(link, page, folder)]
    if dead:
        sys.exit("\n".join(dead))
    print(f"ok: {len(links)} links")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
