"""Pictures, as matplotlib figures. Geometry is exact until the last step, and no verdict depends on one."""

from exactfacet.plots.bounds import draw_bounds
from exactfacet.plots.canvas import save_figure
from exactfacet.plots.scenes import draw_regions, draw_set

__all__ = ["draw_bounds", "draw_regions", "draw_set", "save_figure"]
