"""The steps of the chain in `migrations.py`, each from one format to the next."""

from pshs.case.problems import Raw

# By a control that only their page has: the kinds of run that a link of format 1 started.
_STARTED_BY = {
    "across.knob": "sweep",
    "rivals": "methods",
    "hour": "market",
    "paper": "papers",
    "size.hours": "size",
    "site.power_mw": "site",
}
_RENAMED = {
    "site.": "plant.",
    "size.efficiency": "plant.efficiency",
    "size-cost.": "cost.",
    "value-cost.": "cost.",
}
_PLANT = ("power_mw", "storage_hours", "efficiency")


def link_from_1(link: Raw) -> Raw:
    """Its view had shares of 1 and a price per kg, and could show a point of the front."""
    old = link.get("view") or {}
    runs: Raw = {kind: {} for control, kind in _STARTED_BY.items() if control in old}
    # An empty box now follows the case's own plant.
    if "size" in runs and not old.get("size.efficiency"):
        old["size.efficiency"] = 0.78
    if "site" in runs and not old["site.power_mw"]:
        old["site.power_mw"] = _usual_power(link["case"])
    view = _controls(old)
    if str(point := view.pop("point", None)).isdecimal():
        runs["point"] = {"position": int(point)}
    return link | {"view": view, "runs": runs}


def _usual_power(draft: Raw) -> float:
    """What Site took when it was given none."""
    try:
        peak = max(map(sum, zip(*(load["p_mw"] for load in draft["loads"]), strict=True)))
    except (KeyError, TypeError, ValueError):
        peak = 0
    return float(f"{0.05 * peak:.2g}") if peak > 0 else 100.0


def _controls(old: Raw) -> Raw:
    """Under today's names, and in today's units."""
    controls = {}
    for name, value in old.items():
        side, _, field = name.partition(".")
        factor = 100 if field in ("efficiency", "least_share", "discount_rate") else 1
        if field in ("first", "last") and old.get(f"{side}.knob") == "emission_price":
            factor = 1000
        if factor != 1 and isinstance(value, int | float):
            value = float(f"{value * factor:.10g}")
        for before, after in _RENAMED.items():
            if name.startswith(before):
                name = after + name.removeprefix(before)
        controls[name] = value
    return controls


def jobs_from_1(run: Raw) -> Raw:
    """A dashboard's run of jobs. All kinds had the same fields, and a sweep's axes named a knob."""
    jobs = {name: _job(job) for name, job in run["jobs"].items() if job["scenario"] is None}
    for axis in run["notes"].get("axes", ()):
        axis["parameter"] = axis.pop("knob")
    return run | {"jobs": jobs}


def jobs_from_2(run: Raw) -> Raw:
    """Its notes had a field for each kind of study, and always named the tab's case."""
    notes, main = run["notes"], run["jobs"].get("main", {})
    if main.get("checked"):
        notes["slot"] = "solve"
    slot = notes.get("slot")
    notes["listed"] = slot != "download"
    notes["form"] = {name: _typed(value) for name, value in _controls(_form(notes, main)).items()}
    notes["given"] = {key: notes[key] for key in ("axes", "grid") if notes.get(key)}
    if main.get("upload"):
        notes["given"] = {key: main[key] for key in ("upload", "name", "options") if key in main}
        notes["about"] = main["name"]
    is_of_open_case = slot == "value" and main["draft"] == notes["draft"]
    if slot == "value" and main["draft"] and not is_of_open_case:
        notes["given"] = {"case": "sample"}
    if slot in ("papers", "lesson", "value", "series", "import") and not is_of_open_case:
        notes["draft"] = notes["origin"] = ""
    return run


def _form(notes: Raw, main: Raw) -> Raw:
    """The controls that it was started with, as far as the run tells."""
    if name := notes.get("paper"):
        return {"paper": name}
    if name := notes.get("lesson"):
        return {"lesson": name, f"lesson-{name}": notes["value"]}
    if grid := notes.get("grid"):
        form = {f"size.{key}": grid[key] for key in ("powers_mw", "hours", "efficiency", "bus")}
        return form | {"size.place": "instead" if grid["replaces"] else "beside"}
    if axes := notes.get("axes"):
        form = {"up.knob": "none"}
        for side, axis in zip(("across", "up"), axes, strict=False):
            form[f"{side}.knob"] = axis["parameter"]
            form |= {f"{side}.{key}": axis[key] for key in ("first", "last", "steps")}
        return form
    terms = main.get("plant") or main.get("terms") or {}
    return {f"{'plant' if key in _PLANT else 'terms'}.{key}": terms[key] for key in terms}


def _typed(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, list):
        return " ".join(map(_typed, value))
    return f"{value:.12g}" if isinstance(value, int | float) else str(value or "")


def job_state_from_1(state: Raw) -> Raw:
    """A front's parts were named like "summary 3"."""
    parts: Raw = {}
    points: Raw = {}
    for name, key in state["parts"].items():
        part, _, position = name.partition(" ")
        (points.setdefault(position, {}) if position else parts)[part] = key
    return state | {"parts": parts, "points": points}


def _job(job: Raw) -> Raw:
    if job["kind"] != "solve":
        return job
    variant = {
        "method": job["method"],
        "settings": job["settings"],
        "parameters": job["knobs"],
        "without": job["without"] or None,
        "totals_only": job["detail"] == "summary",
    }
    return job | {"variant": variant, "checked": job["detail"] == "checked"}
