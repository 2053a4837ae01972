"""`wdm demo`."""

from importlib.resources import as_file, files

from converters.commands.flags import Json, NoReport, OutputFolder, plan_options
from converters.commands.plan import plan_files
from wdm_algos.model import Options


@plan_options(without=("all_pairs", "channel_rate", "demand_limits"))
def demo(output: OutputFolder, options: Options, no_report: NoReport = False, as_json: Json = False) -> None:
    """Plan the packaged sample: a backbone of 20 French cities."""
    samples = files("sample_data")
    with as_file(samples / "france.graphml") as network, as_file(samples / "france-services.parquet") as services:
        plan_files(network, output, options, services, as_json=as_json, report=not no_report)
