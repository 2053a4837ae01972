"""The fields of links, services, nodes and modes: one row each. Patterns match a whole name's key, without its unit."""

from typing import NamedTuple

from wdm_io.raw.units import CURRENCY_CODES, DECIBELS, DELAY, LENGTH, POWER, SYMBOL_RATE, TRAFFIC, WIDTH, UnitTable


class Field(NamedTuple):
    name: str
    names: str = ""  # these always give the field, and two of them in one file are an error
    guesses: tuple[str, ...] = ()  # these give it where nothing better does, the likeliest first
    units: UnitTable | None = None
    with_unit: str | None = None  # a further guess, which counts only before one of the units
    hints: str = ""  # an unread name with one of these words may have been meant as the field
    vague: str = ""  # so may these whole names
    numeric: bool = False
    several: bool = False  # numbered columns add up
    rival: str = ""  # where this field is given, no advice points to this one
    # These two match a name as it is written, in any case, where its key says too little.
    spelt: str = ""  # it gives the field, whatever its key would give
    spelt_guess: str = ""  # the least likely guess
    meaning: str = ""  # said with advice to read a name as the field, where one could mistake what that does


_SITE = "node|site|city|station|office|pop|router|roadm|oxc|vertex"
_DEVICE = "device|equipment|host|ne|networkelement|element|shelf|chassis"
_SIDE = "point|endpoint|end|side|termination"


def _end(words: str, marks: str, last: str) -> tuple[str, ...]:
    """Such as "From Site", "Site A" or "Start". A site is likelier than a device, and "Side A name" may be a port's."""
    side, what = f"({_SIDE})?", "(id|name|code|label)?"

    def named(places: str) -> tuple[str, str]:
        place = f"{side}({places})({places}|{_SIDE})?"
        return (
            f"({words}|{last}){place}{what}|{place}({words})",
            f"({marks}){place}{what}|{place}{what}({marks}){side}{what}|({_SIDE})({marks})({places}){what}",
        )

    by_word, by_mark = named(_SITE)
    return (
        f"{by_word}|({words})(id|code)?",
        by_mark,
        *named(f"{_SITE}|location|loc"),
        *named(f"{_SITE}|{_DEVICE}"),
        f"({words})(name|label)|" + "|".join(named("point|endpoint|end|side")),
        f"({last}){what}",
    )


def _bracketed_end(marks: str) -> str:
    """Such as "Node X-Y Code (A)" or "[From] Site"."""
    mark = rf"[(\[{{]\s*((end|side|site|node)\W*)?({marks})(\W*(end|side))?\s*[)\]}}]"
    place, what = f"({_SITE}|{_DEVICE}|location|endpoint)", "(id|name|code|label)"
    head = rf"(?!.*\b(port|interface|slot|card|rack)\b)((.*[\W_])?{place}(([\W_].*)?{what})?|{what})"
    return rf"{head}[\s_]*{mark}|{mark}[\s_]*{head}"


_NUMBER_OF = "(number|num|no|nr|nb|n|qty|count)(of)?"
_CABLE = "(fiber|span|link|cable|route|path|line|edge|section|segment|physical|optical|total|computed|measured|of)*"
_ASKED = "(total|peak|offered|required|requested|service|client|path|traffic|demand)*"
_CIRCUIT = "(lightpath|service|circuit|connection|wavelength|lambda|channel|wave)"
_KIND = "(scheme|type|mode|level|class|kind|method|required|requirement|yn|yesno)?"
_GROUP = "(srlg|srg|(shared)?risk(link)?group|sharedrisk)s?"

END_FIELDS = (
    Field(
        "source",
        "from src origin source_node from_node source_id node_a a_end spans/0/start networks/0/spans/0/start",
        _end("source|src|from|origin|orig|ingress|von|quelle", "a|1", "start|begin|head|u|s"),
        spelt_guess=_bracketed_end("a|1|from|source|src|origin|start|near"),
    ),
    Field(
        "target",
        "to dst dest destination target_node to_node destination_node target_id node_b node_z b_end z_end"
        " spans/0/end networks/0/spans/0/end",
        _end("target|tgt|to|dst|dest|destination|egress|nach|ziel", "b|z|2", "end|tail|v|d|t"),
        spelt_guess=_bracketed_end("b|z|2|to|target|dst|dest|destination|end|far"),
    ),
)
LINK_ID = Field("link_id", "id link edge_id")
_LOSS, _IN_DB = "(loss|att|attenuation|dämpfung)", "(in)?(db)?"
_WHOLE = "(span|link|total|measured|fiber|cable|section|otdr|actual|endtoend|e2e)"
# Those of a link's line, which a span has too.
LINE_FIELDS = (
    Field(
        "loss_db",
        "",
        (f"{_WHOLE}*{_LOSS}{_WHOLE}?(in)?db|(?!fiber){_WHOLE}+{_LOSS}",),
        vague="loss attenuation att fiber_loss fiber_attenuation dämpfung",
        meaning="That field is the loss from end to end in dB.",
        numeric=True,
    ),
    Field("fiber_type", "", ("fiber(variety|standard|kind)|typeoffiber|fasertyp",)),
    Field("dispersion_ps_per_nm_km", "", ("(chromatic)?dispersion(in)?ps(per)?nm(per)?km",), numeric=True),
    Field("effective_area_um2", "", ("(effectivearea|aeff)(in)?[uμ]m2",), numeric=True),
    Field("pmd_ps_per_sqrt_km", "", ("pmd(coef|coefficient)?(in)?ps(per)?sqrtkm",), numeric=True),
)
_IN_PERCENT = "(in)?(percent|pct)?"
UNAVAILABILITY = Field(
    "unavailability", "", (f"(link|fiber|cable|risk)?(unavailability|unavail){_IN_PERCENT}",), numeric=True
)
LINK_FIELDS = (
    Field(
        "wavelengths",
        "num_wavelengths wavelength_count wavelengths_per_fiber lambdas",
        (f"({_NUMBER_OF}|max)?(wavelengths|lambdas)(perfiber)?|({_NUMBER_OF})?channelsperfiber|lambdacount",),
        hints="wavelengths lambdas channels slots slices fsus",
        vague="capacity wavelength channel_count",
        numeric=True,
        meaning="That field is the number of wavelengths on each fiber.",
    ),
    Field(
        "fibers",
        "num_fibers fiber_count fiber_pairs",
        (f"{_NUMBER_OF}fiber(s|pairs)|fiberpaircount",),
        hints="fibers",
        vague="fiber pairs",
        numeric=True,
    ),
    Field(
        "strands",
        "strand_count fiber_strands",
        (f"({_NUMBER_OF}|total)?(fibers?)?(strands|fibercores)|(fiber)?(strand|fibercore)(count|qty)",),
        hints="strands strand cores",
        numeric=True,
        spelt=r"fibre[\W_]*count|fibercount",  # as in the Open Fibre Data Standard
    ),
    Field(
        "reserved",
        "reserved_wavelengths",
        ("reserved(channels?|lambdas?|wavelength)|(channels|lambdas|wavelengths)reserved",),
        hints="reserved occupied unavailable",
        numeric=True,
        meaning="That field lists the wavelengths that are out of use, such as 1-8;12. It does not count them.",
    ),
    Field(
        "srlg",
        "srlgs shared_risk_groups",
        (rf"(link|fiber)?{_GROUP}(ids?|list|no|numbers?)?\d*", rf"{_GROUP}names?\d*"),
        hints="srlg srlgs srg risk risks duct ducts conduit conduits trench",
        several=True,
    ),
    Field(
        "length_km",
        "km length distance distance_km",
        (f"{_CABLE}(length|distance|dist|länge|laenge|longueur|entfernung|distanz|distancia){_CABLE}",),
        LENGTH,
        f"{_CABLE}(len|weight)?",
        hints="length distance dist len mileage",
        vague="weight",
        numeric=True,
        meaning="A number without a unit then counts as km.",
    ),
    Field("spacing_ghz", "", ("(channel|grid|slot|wavelength)spacing(in)?(ghz)?",), vague="grid_ghz", numeric=True),
    Field("first_thz", numeric=True),
    Field(
        "bands",
        "",
        ("(optical|amplifier|amplified|transmission|spectral|spectrum|frequency|wdm|dwdm|offered|supported)?bands?",),
        hints="band bands",
        meaning="That field names the bands that a link offers: C, L or C+L.",
    ),
    Field(
        "loss_db_per_km",
        "",
        (
            "(fiber)?(loss|att|attenuation|alpha)(coef|coeff|coefficient)?(in)?db(per)?km|losscoef(f|ficient)?|lineicatt",
            "(fiber)?(loss|att|attenuation)perkm(in)?(db)?|dämpfung(sbelag)?dbkm|db(per)?km|attenuationcoefficient",
        ),
        vague="loss attenuation att alpha fiber_loss fiber_attenuation dämpfung",
        meaning="That field is the loss of one km of fiber in dB.",
        numeric=True,
    ),
    *LINE_FIELDS,
    Field("span_list"),
)


def _end_loss(name: str, gnpy: str, words: str) -> Field:
    """Such as "Connector in (dB)", "Input loss" or "Loss after"."""
    what = f"(con|conn|connector|connectors|patch|{_LOSS})+"
    return Field(name, gnpy, (f"(({words}){what}|{what}({words})({_LOSS})?){_IN_DB}",), numeric=True)


SPAN_FIELDS = (
    Field(
        "span",
        "",
        ("(span)?(no|nr|num|number|order|seq|sequence|position|pos)(no|number)?|spanindex",),
        numeric=True,
    ),
    _end_loss("loss_before_db", "con_in", "before|in|input|start|ingress"),
    _end_loss("loss_after_db", "con_out", "after|out|output|end|egress"),
    Field(
        "noise_figure_db",
        "",
        (f"(amp|amplifier|edfa)?(noisefigure|nf|rauschzahl){_IN_DB}",),
        hints="noise",
        numeric=True,
    ),
    Field("stated"),
)
SERVICE_ID = Field("service_id", "id service")
REACH = Field(
    "reach_km",
    "",
    ("(max|maximum|optical|transparent)*reach(limit)?",),
    LENGTH,
    hints="reach",
    vague="max max_length maximum_length max_len max_distance maximum_distance max_dist length_limit distance_limit",
    numeric=True,
    meaning="That field is the most km between two regenerators. For a limit on the whole path, see --max-km.",
)
SERVICE_FIELDS = (
    Field("demand_id"),
    Field(
        "count",
        "quantity qty lightpaths",
        (
            f"{_NUMBER_OF}{_CIRCUIT}s|{_CIRCUIT}s?(count|qty|quantity)|circuits|(qty|quantity)(required|ordered)|anzahl|menge",
        ),
        hints="count quantity qty lightpaths circuits wavelengths lambdas channels services",
        numeric=True,
        rival="demand",
        meaning="That field is the number of services that a row stands for.",
    ),
    Field(
        "demand",
        "demand_value volume traffic",
        (
            rf"{_ASKED}(demands?|traffic|volume|bandwidth|bw|throughput|bitrate|datarate)(value|size|20\d\d)?",
            "bandbreite|datenrate",
        ),
        TRAFFIC,
        f"{_ASKED}(capacity|rate|speed|size|load|value)?",
        hints="demand traffic volume bandwidth bw throughput bitrate capacity rate speed",
        vague="value weight size load amount",
        numeric=True,
    ),
    Field(
        "protection",
        "protected protection_type",
        (f"(service|path|is|typeof)?(protection|prot|protected|protect|resilience|resiliency|survivability){_KIND}",),
        hints="protection protected prot resilience redundancy redundant",
        vague="backup",
    ),
    Field(
        "disjoint",
        "disjointness",
        (f"(path|route)?(disjoint|disjointness|diversity){_KIND}",),
        hints="disjoint disjointness diversity diverse",
    ),
    Field("tunable", "tuneable", ("(is)?tune?able(transceivers?|transponders?|lasers?|optics|yn)?",), hints="tunable"),
    REACH,
    Field("mode", "", ("(trx|transceiver|transponder|operational|line)mode(name|id)?",)),
    Field(
        "slots",
        "num_slots slot_count",
        (f"({_NUMBER_OF})?(frequency|spectrum)?slots(needed|required)?",),
        WIDTH,
        "(slot|channel|spectral|spectrum)?(width|bandwidth|spectrum|slots)",
        hints="slots slices fsus",
        vague="width slot_width channel_width spectral_width spectrum spacing channel_spacing",
        numeric=True,
    ),
    Field(
        "working_path",
        "path route working_route",
        ("(working|work|primary|main|explicit|fixed)(path|route)(nodes)?",),
        vague="routing",
    ),
    Field(
        "protection_path",
        "backup_path protection_route backup_route",
        ("(protection|protect|prot|backup|secondary|spare)(path|route)(nodes)?",),
    ),
    Field("working_links"),
    Field("protection_links", "backup_links"),
    Field(
        "max_latency_ms",
        "",
        ("(max|maximum|allowed)(oneway)?(latency|delay)(oneway)?|(oneway)?(latency|delay)(limit|budget|max|sla)",),
        DELAY,
        vague="latency latency_ms delay delay_ms",
        numeric=True,
        meaning="That field is the longest delay that a lightpath may have, one way.",
    ),
    Field("via", "", ("(route|routed|must|mustgo|mustpass)?(via|through)(nodes?|sites?)?|waypoints?|mustpass",)),
    Field("avoid", "", ("(must|to)?(avoid|exclude|excluded)(nodes?|sites?|links?|srlgs?)?|exclusions?",), several=True),
    Field("diversity_group", "", ("(diverse|diversity|disjoint|disjointness)(group|set)s?(id|name)?",)),
    Field("diverse_from", "", ("(mustbe)?(diverse|disjoint)(from|to|with)(id|circuit|service|demand)?(id)?",)),
)
# The values of a column decide whether it gives one of these: see `services.client_columns`.
CLIENT_FIELDS = (Field("client", several=True), Field("client_id"))
_ARRIVAL = "arrival|start|inservice|service|rfs|readyforservice|needed|required|due|planning|plan|forecast|target"
# Only `wdm grow` applies it, so it is no field that a table must get right.
YEAR = Field("year", "", (f"(year|yr|jahr)|({_ARRIVAL})(year|yr)|year(of)?({_ARRIVAL})|fiscalyear|fy",))
_CHANNEL = "(no|nr|num|number|index)?"


def _lit(prefix: str, role: str) -> tuple[Field, ...]:
    """What an inventory states of one lightpath. `role` matches the words for it, before or after the rest."""

    def field(name: str, *guesses: str) -> Field:
        return Field(prefix + name, "", tuple(f"{role}({guess})|({guess}){role}" for guess in guesses))

    return (
        field(
            "frequency_thz",
            "(channel|carrier|optical|nominal|itu|och|tx)*(cent(er|re|ral))?(frequency|freq)(in)?([tgm]?hz|nm)?",
            "(itu|cent(er|re|ral)|channel|wavelength|lambda|λ|wave|wl)*(in)?(nm|thz)",
            f"itut?(grid)?(ch|chan|channel|wavelength)?{_CHANNEL}|(ch|chan|channel){_CHANNEL}itu",
        ),
        field(
            "wavelength",
            f"(wavelength|(first|start|lowest)slot){_CHANNEL}",
            f"(dwdm|wdm|optical)?(ch|chan|channel|lambda|λ){_CHANNEL}",
        ),
        field("fiber", f"fiber(pair)?{_CHANNEL}"),
        field("regenerators", "(3r|regen|regenerator|regeneration|regenerated)s?(sites?|nodes?|points?|at)?"),
    )


_BACKUP = "(protection|protect|prot|backup|secondary|spare)(path)?"
LIT_FIELDS = (
    *_lit("", "((working|work|primary|main)(path)?)?"),
    *_lit("protection_", _BACKUP),
    Field("protection_slots", "", (f"{_BACKUP}slots",), WIDTH, f"{_BACKUP}(width|bandwidth)"),
)
NODE_ID = Field(
    "node_id", "", ("nodeid", "id", "(site|location|vertex)(id|code)|node(code|no|number)?", "site|code|city|location")
)
_DEGREES = "(deg|degrees|dd|decimal|wgs84|[ne])?"
NODE_FIELDS = (
    Field("label", "name", ("(node|site|location|city|station|display)(name|label)",)),
    Field("longitude", "lon lng long", (f"(node|site|geo|gps)?(longitude|lon|lng|long){_DEGREES}",)),
    Field("latitude", "lat", (f"(node|site|geo|gps)?(latitude|lat){_DEGREES}",)),
    Field("max_converters", "maximum_converters converter_limit", vague="max_regenerators max_regens", numeric=True),
    Field("grooming", "", ("(can|may|allows?|is)?(otn)?groom(ing)?(allowed|capable|enabled|hub|site|node|yn)?",)),
    Field("x"),
    Field("y"),
    Field("pixel_x"),
    Field("pixel_y"),
)
_OSNR = "[og]snr(threshold|tolerance|limit|required|req|min)?(in)?(db)?((at|per|in)?(01nm|125ghz))?(db)?"


def _tuning_end(name: str, words: str) -> Field:
    """Such as "Min. frequency (THz)", "f_max" or "Wavelength from (nm)"."""
    what, unit = "(tuning|tx|optical)?(range|frequency|freq|f|wavelength|lambda|λ)", "(in)?([tg]?hz|nm)"
    named = f"(({words}){what}|({what}|tuning)({words}))({unit})?"
    return Field(name, "", (f"{named}|({words})(tuning)?({unit})|(thz|nm)({words})",))


_IN_MONEY = f"(in)?[kmt]?({CURRENCY_CODES.lower().replace(' ', '|')}|euros?|dollars?|kr|zł)?"
COST = Field(
    "cost",
    "",
    (
        "(unit|list|relative|transceiver|transponder)?(cost|price|capex|preis|kosten)(each|perunit)?(in)?k?(eur|usd|gbp|chf)?",
        f"(unit|list|net|purchase|stück|einzel)*(costs?|prices?|capex|preis|kosten|prix|precio)(each|perunit)?{_IN_MONEY}",
    ),
    hints="cost costs price prices capex eur usd",
    numeric=True,
)
_PROMISED = "min|minimum|minimal|required|requested|target|guaranteed|committed|contracted|promised|sla|service"
# No plan depends on these, so a column that cannot be read need not stop one: see `services.service_terms`.
SERVICE_TERMS = (
    Field("value", "", (f"(service|circuit|client|business)?value{_IN_MONEY}",)),
    Field(
        "min_availability",
        "",
        (
            f"(({_PROMISED})+avail(ability)?|availability({_PROMISED}|requirement|objective)+){_IN_PERCENT}",
            f"(availability|verfügbarkeit){_IN_PERCENT}",
        ),
    ),
)
ARTICLE_FIELDS = (
    Field("currency", "", ("curr|ccy|currencycode|währung|devise",)),
    Field(
        "part",
        "",
        ("(part|article|order|product|material|item)(no|nr|num|number|code)|partid|pn|mpn|sku|artikel(nr|nummer)",),
    ),
    Field(
        "watts",
        "",
        ("(typical|typ|max)?(powerconsumption|powerdraw|wattage|leistung(saufnahme)?)",),
        POWER,
        "(typical|typ|max)?(power|consumption)?",
    ),
)
MODE_FIELDS = (
    Field(
        "mode_name",
        "mode",
        ("(trx|transceiver|transponder|operational|line)?mode(name|id)?|modus", "name|id|label", "(modulation)?format"),
    ),
    Field(
        "transceiver", "", ("(transceiver|transponder|trx|module|pluggable)(type|name|model)?|model|type(variety)?",)
    ),
    Field(
        "gbps",
        "",
        ("(net|client|payload)?(data|bit|line)?rate|capacity|throughput|speed|datenrate",),
        TRAFFIC,
        "bandwidth|",
        numeric=True,
    ),
    Field(
        "width_ghz",
        "",
        ("(min|minimum)?(channel|slot|spectral|spectrum|grid)?(width|spacing)|spectrum|breite",),
        WIDTH,
        "(occupied|channel|spectral)?(bandwidth|bw|grid|slot|slotsize)?",
        numeric=True,
    ),
    COST,
    REACH,
    Field("gbaud", "", ("baud(rate)?|symbolrate",), SYMBOL_RATE, "(rate)?", hints="baud symbol gbd", numeric=True),
    Field(
        "osnr_db",
        "",
        (f"(r|req|required|min|minimum|rx|receiver)*{_OSNR}",),
        DECIBELS,
        hints="osnr rosnr gsnr snr",
        numeric=True,
    ),
    Field(
        "tx_osnr_db", "", (f"(tx|transmit|transmitter){_OSNR}|osnrtx",), DECIBELS, hints="tx transmitter", numeric=True
    ),
    _tuning_end("min_thz", "min|minimum|low|lower|lowest|start|first|from"),
    _tuning_end("max_thz", "max|maximum|high|higher|highest|upper|stop|end|last|to"),
    Field(
        "tuning_range",
        "",
        ("(tuning|tunable|frequency|freq|wavelength)+range(in)?([tg]?hz|nm)?", "(optical|tuning|frequency)?bands?"),
        hints="tuning",
    ),
    Field("l_band_twin"),
    Field(
        "max_clients",
        "",
        (f"(max|maximum)?({_NUMBER_OF})?(client(side)?(ports|interfaces)|clients)(max|count)?|(max|maximum)ports",),
        hints="ports clients",
        numeric=True,
        meaning="That field is the most clients that one service in the mode can carry.",
    ),
    *ARTICLE_FIELDS,
)
# These stay among the attributes: see `link_terms`.
LINK_TERMS = (
    Field("max_fibers", "", ("(max|maximum)(number)?(of)?fiber(s|pairs)|fiberlimit",), numeric=True),
    Field("setup_cost", "", (f"setup(cost|price)s?{_IN_MONEY}",)),
    Field("channel_cost", "", (f"(channel(cost|price)s?|(cost|price)perchannel){_IN_MONEY}",)),
)
ITEM = Field(
    "item",
    "",
    ("(item|cost|price)(name|type|item)|component|element", "article|artikel|name|equipment|product", "description"),
)
SYSTEM = Field("system", "", ("(wdm|dwdm|line)?(system|module)(name|id|type)?", "name|type|model|item|product"))
PRICE_FIELDS = (ITEM, COST, *ARTICLE_FIELDS)
SYSTEM_FIELDS = (
    SYSTEM,
    Field("wavelengths", "lambdas channels slots num_channels max_channels channel_count number_of_channels"),
    Field("link_id", "link edge_id link_name"),
    COST,
    *ARTICLE_FIELDS,
)
_OF_A_RISK = f"link|edge|node|site|group|{_GROUP}"
_RISK_FIELDS = (
    Field(
        "risk",
        "risk_id risk_name",
        ("risks|failure|fail|fails|failed|(failed)?(risk|element|resource)", f"(failed|cut)?({_OF_A_RISK})(id|name)?"),
    ),
    Field("kind", "risk_kind", ("(risk|element|failure)?(type|kind)",)),
)
SCENARIO_FIELDS = (
    Field("scenario", "scenario_id", ("(scenarios?|szenario|case|series)(id|name|no|nr|number)?",)),
    Field("step", "", ("(failure)?(steps?|order|seq|sequence|stage|schritt)(id|no|nr|number)?",), numeric=True),
    *_RISK_FIELDS,
)
RISK_TABLE_FIELDS = (
    *_RISK_FIELDS,
    UNAVAILABILITY,
    Field("availability", "", (f"availability{_IN_PERCENT}",), numeric=True),
)
FIELDS = {
    field.name: field
    for fields in (
        END_FIELDS,
        (LINK_ID, *LINK_FIELDS, UNAVAILABILITY),
        (SERVICE_ID, *SERVICE_FIELDS, *CLIENT_FIELDS, *SERVICE_TERMS),
        (NODE_ID, *NODE_FIELDS),
    )
    for field in fields
} | {field.name: field for field in (*MODE_FIELDS, *LIT_FIELDS, YEAR, *SPAN_FIELDS, *LINK_TERMS, ITEM, SYSTEM)}
OF_RISKS = {field.name: field for field in (*SCENARIO_FIELDS, *RISK_TABLE_FIELDS)}  # `--column` names none of these
