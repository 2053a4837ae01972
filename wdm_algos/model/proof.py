"""What `optimal` covers, in words. It is only ever about a plan's first aim."""

from wdm_algos.model.plan import Plan, Status


def what_is_proven(plan: Plan) -> str:
    """Such as "optimal: fewest converters possible", or "valid, not proven to have the fewest converters"."""
    if plan.count(Status.BLOCKED):
        return f"valid, but {'traffic is' if plan.services.modes else 'services are'} blocked"
    aim, scope = _first_aim(plan)
    least = f"least {aim}" if aim == "cost" else f"fewest {aim}"
    if plan.optimal:
        return f"optimal: {least} possible{scope}"
    return f"valid, not proven to have the {least}{scope if aim == 'cost' else ''}"


def _first_aim(plan: Plan) -> tuple[str, str]:
    """What the plan was made to have few of, and among which plans a proof compares it."""
    is_design = "routers" in plan.tables
    if "adms" in plan.tables:
        return "ADMs", ""
    if plan.options.minimize == "wavelengths":
        return (
            "slots" if plan.options.grid == "flex" else "wavelengths",
            " with this many cross-connects" if is_design else "",
        )
    if plan.options.minimize == "sites":
        return "converter sites", ""
    if plan.services.modes:
        return "cost", " for transceivers alone, where no two demands share one"
    if is_design:
        return "cross-connects", ""
    if plan.options.sharing == "max" and plan.hop_shared.any():
        return "channels and then converters", " on these routes"
    return "converters", " on these routes" if plan.converter_count else ""
