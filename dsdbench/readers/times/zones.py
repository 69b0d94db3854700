"""From times on a clock, with their offsets or the names of their zones, to moments."""

from datetime import timedelta, timezone
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from dsdbench.kernels.jit import Array
from dsdbench.readers.times.cells import NO_TIME, SECOND, TimeCells
from dsdbench.readers.times.layouts import Fields

# The names that have one common meaning, by their hours ahead of UTC. CST, IST and AST have more.
_NAMES: dict[float, str] = {
    **{0: "Z UT UTC GMT WET", 1: "CET MEZ WEST BST WAT", 2: "CEST MESZ EET SAST CAT"},
    **{3: "EEST MSK EAT", 5: "PKT", 7: "WIB ICT", 8: "HKT SGT AWST PHT", 9: "JST KST"},
    **{9.5: "ACST", 10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT"},
    **{-2.5: "NDT", -3: "BRT ADT", -4: "EDT", -5: "EST CDT", -6: "MDT", -7: "MST PDT"},
    **{-8: "PST AKDT", -9: "AKST", -10: "HST"},
}
_MINUTES = {name: int(60 * hours) for hours, names in _NAMES.items() for name in names.split()}
_REGIONS = {"ET": "America/New_York", "PT": "America/Los_Angeles"}
_FARTHEST = 14 * 60  # minutes from UTC
_AS_OFFSET = "write it as an offset, such as +01:00"


def moments(clock: Array, fields: Fields, cells: TimeCells) -> Any:
    """A pandas Series. It is in the cells' own zone if they share one, and else in UTC."""
    given, stated = clock != NO_TIME, fields.has("sign")
    zoned = stated | fields.has("zone")
    if not (zoned & given).any():
        return pd.Series(clock.view("M8[us]"))
    cells.refuse(given & ~zoned, "the time {} has no zone, and others have one")
    ahead = stated * (60 * fields["hours"] + fields["minutes"].clip(0)) * (1 - 2 * fields["sign"])
    cells.refuse((abs(ahead) > _FARTHEST) | (fields["minutes"] > 59), "{} has no zone's offset")
    regions = [_region(name) for name in fields.zones]
    for i, (name, region) in enumerate(zip(fields.zones, regions, strict=True)):
        rows = given & ~stated & (fields["zone"] == i)
        if region:
            local = pd.DatetimeIndex(np.where(rows, clock, NO_TIME).view("M8[us]"))
            found = local.tz_localize(region, ambiguous="NaT", nonexistent="NaT")
            cells.refuse(rows & found.isna(), "the clocks skipped or repeated {}", _AS_OFFSET)
            ahead[rows] = (clock - found.as_unit("us").asi8)[rows] // (60 * SECOND)
        else:
            unknown = rows & (name.upper() not in _MINUTES)
            cells.refuse(unknown, "the zone of {} is ambiguous: one of several", _AS_OFFSET)
            ahead[rows] = _MINUTES.get(name.upper(), 0)
    utc = np.where(given, clock - 60 * SECOND * ahead.astype(np.int64), NO_TIME)
    offsets = np.unique(ahead[given])
    zone: Any = timezone(timedelta(minutes=int(offsets[0]) * (len(offsets) == 1)))
    if len(regions) == 1 and fields.has("zone")[given].all():
        zone = regions[0] or zone
    return pd.Series(utc.view("M8[us]")).dt.tz_localize("UTC").dt.tz_convert(zone)


def _region(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(_REGIONS.get(name, name)) if "/" in name or name in _REGIONS else None
    except (KeyError, ValueError, OSError):
        return None
