"""`hgsa draw`."""

from pathlib import Path
from typing import Annotated

from hgsa_client.cli.flags.declaring import Force, flag, output_flag
from hgsa_client.cli.flags.problem_source import ProblemSource
from hgsa_client.cli.printing.terminal import say
from hgsa_client.files.disk import write_atomically
from hgsa_client.formats import output_suffix


def draw(
    source: ProblemSource,
    output: Annotated[Path, output_flag("The .svg file to write.")],
    product: Annotated[str | None, flag("ID", "Draw this product alone. Default: all.")] = None,
    force: Force = False,
) -> None:
    """Draw each product's operation tree and 0-wait groups, to see how a file was understood."""
    from hgsa_client.charts import tree_svg

    source.refuse_overwriting(output)
    output_suffix(output, (".svg",), "chart", force=force)
    loaded = source.read()
    write_atomically(output, tree_svg(loaded.problem, product, clock=loaded.clock).encode())
    say(f"Wrote {output}")
