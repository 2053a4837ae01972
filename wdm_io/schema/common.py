"""The columns that several tables have, with the same meaning in each."""

from wdm_io.schema.definition import COUNT, INDEX, NUMBER, TEXT, Column

MONEY = "currency"  # whichever the prices are in
WITH_EQUIPMENT, WITH_CLIENTS = "with equipment", "with clients"
WITH_COST, WITH_BILL = "with equipment or prices", "where the cost was minimized"
FOR_RING, FOR_DESIGN = "for a ring", "for a design"

NODE_ID = Column("node_id", TEXT, "The node, as in `nodes.parquet`.")
LINK_ID = Column("link_id", TEXT, "The link, as in `links.parquet`.")
SERVICE_ID = Column("service_id", TEXT, "The service, as in `services.parquet`.")
CLIENT_ID = Column("client_id", TEXT, "The client, as in `clients.parquet`.")
MODE = Column("mode", TEXT, "The transceiver mode, as in `modes.parquet`.")
SOURCE = Column("source", TEXT, "The node at which it starts.")
TARGET = Column("target", TEXT, "The node at which it ends.")
PROTECTION = Column("protection", TEXT, "The protection that was asked for: `none`, `dedicated` or `shared`.")
DISJOINT = Column(
    "disjoint",
    TEXT,
    "What the working path and its backup may not have in common: `link`, `node`, `srlg` or `node+srlg`.",
)
STATUS = Column(
    "status",
    TEXT,
    "`planned` if it is carried as asked, `unprotected` if it lacks the backup that it asked for,"
    " and `blocked` if it is not carried.",
)
REASON = Column(
    "reason",
    TEXT,
    "Why it is blocked or unprotected: `no_path`, `no_disjoint_path`, `no_capacity`, `route_limit`, `out_of_reach`,"
    " `no_route_found` or `no_mode_fast_enough`.",
)
ROLE = Column("role", TEXT, "Which lightpath of the service it belongs to: `working` or `protection`.")
FROM_NODE = Column("from_node", TEXT, "The node at which it starts, on the way from the source to the target.")
TO_NODE = Column("to_node", TEXT, "The node at which it ends.")
FIBER = Column("fiber", INDEX, "The number of the fiber pair on its link, from 1.")
WAVELENGTH = Column("wavelength", INDEX, "The number of its wavelength, from 1, or of the lowest slot of its block.")
FREQUENCY = Column("frequency_thz", NUMBER, "The centre frequency of its wavelength or block.", "THz")
SLOTS = Column("slots", INDEX, "How many adjacent wavelengths or slots it takes.")
WIDTH = Column("width_ghz", NUMBER, "The spectrum that it takes: its slots times the plan's spacing.", "GHz")
BAND = Column("band", TEXT, "The band in which it lies: `C` or `L`.")
SEGMENT = Column(
    "segment", INDEX, "The number of the segment in its lightpath, from 1. Each converter begins a new segment."
)
HOP = (
    Column("hop", INDEX, "The place of the link in the lightpath, from 1 at the source."),
    *(LINK_ID, FROM_NODE, TO_NODE, FIBER, WAVELENGTH, FREQUENCY, SEGMENT, SLOTS, BAND, WIDTH),
)
RISK = (
    Column("kind", TEXT, "What fails: a `link`, a `node`, or a shared-risk group (`srlg`)."),
    Column("risk", TEXT, "The id of the link, node or group that fails."),
)
ROUTE_RULES = (
    Column("max_latency_ms", NUMBER, "The longest one-way delay that is allowed, if there is a limit.", "ms"),
    Column("via", TEXT, "The nodes that the working path must pass in this order, as `A>B`."),
    Column("avoid", TEXT, "The nodes, links and shared-risk groups that no lightpath may use, as `A;B`."),
    Column("diversity_group", TEXT, "The groups within which working paths have no risk in common, as `A;B`."),
)
REACH = Column("reach_km", NUMBER, "The longest way without a regenerator, if there is a limit.", "km")
MIN_AVAILABILITY = Column(
    "min_availability", NUMBER, "The share of the time, from 0 to 1, for which it is promised to be up."
)
CLIENTS_LOST = Column("clients_lost", COUNT, "How many clients are lost.", only=WITH_CLIENTS)
FIBER_FIGURES = (
    Column("dispersion_ps_per_nm_km", NUMBER, "The chromatic dispersion of the fiber at 1550 nm.", "ps/(nm km)"),
    Column("effective_area_um2", NUMBER, "The effective area of the fiber.", "um^2"),
    Column("pmd_ps_per_sqrt_km", NUMBER, "The fiber's coefficient of polarization-mode dispersion.", "ps/sqrt(km)"),
)
ROUTERS = (
    Column("source_router", TEXT, "The router at which the lightpath starts."),
    Column("target_router", TEXT, "The router at which the lightpath ends."),
)
