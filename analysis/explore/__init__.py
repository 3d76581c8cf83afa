"""What-if studies: sweeps, rankings, goals, upgrades, a year, pinned scenarios and class experiments.

Results are frozen, picklable and have `warnings` and `to_json()`. `progress` is called with the share that is
done, and may raise to cancel. `conditions` are those of `analysis.drivers.conditions_for`, and go with the
rig of `rig_at_site`; a `trial` brings its own conditions and site.
"""

from analysis.explore.advice import Advice, Goal
from analysis.explore.experiments import EXPERIMENTS, Experiment
from analysis.explore.goals import Reach, reach
from analysis.explore.limits import MAX_CASES, MAX_SHAPES
from analysis.explore.materials import COATINGS, MIRRORS, Material, material_of, with_material
from analysis.explore.metrics import METRICS, Metric
from analysis.explore.ranking import Effect, Ranking, rank
from analysis.explore.ready_made import Upgrades, upgrades
from analysis.explore.scenarios import MAX_PINS, Differences, differences
from analysis.explore.spans import Axis, Span, parse_axis, sweepable
from analysis.explore.sweeps import Sweep, sweep
from analysis.explore.years.running import year
from analysis.explore.years.sites import SITES, Climate
from analysis.explore.years.yields import Month, Year

__all__ = [
    "COATINGS", "EXPERIMENTS", "MAX_CASES", "MAX_PINS", "MAX_SHAPES", "METRICS", "MIRRORS", "SITES",
    "Advice", "Axis", "Climate", "Differences", "Effect", "Experiment", "Goal", "Material", "Metric", "Month",
    "Ranking", "Reach", "Span", "Sweep", "Upgrades", "Year",
    "differences", "material_of", "parse_axis", "rank", "reach", "sweep", "sweepable", "upgrades",
    "with_material", "year",
]  # fmt: skip
