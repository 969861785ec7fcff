"""The look of the tables that commands print."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def new_table(title: str, label: str, *figures: str) -> Table:
    """A column of text, then columns of figures, which are never cut short."""
    table = Table(title=Text(title), box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1))
    table.min_width = min(len(title) + 2, 60)
    table.add_column(label, overflow="fold")
    for name in figures:
        table.add_column(Text(name), justify="right", overflow="fold")
    return table


def print_tables(*tables: Table) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = max(console.width, 120)
    console.print(*tables)
