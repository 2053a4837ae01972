"""Just the services that are cut have events, and just those switch that can."""

import numpy as np

from wdm_algos.model import PROTECTION
from wdm_algos.model.restoration import Outcome
from wdm_algos.verify.hops import pack, unpack
from wdm_algos.verify.restoration.keys import among, rows_of
from wdm_algos.verify.restoration.timeline import NEVER, EventFaults, Timeline


def check_cuts(timeline: Timeline, faults: EventFaults) -> None:
    """An event is due when a working path is first cut, and when the route of an earlier event is."""
    switches, is_broken = timeline.outcome == Outcome.SWITCHED, timeline.next_cut <= timeline.failure
    has_backup = timeline.plan.paths.sizes[2 * timeline.service + PROTECTION] > 0
    faults.blame(switches & ~has_backup, "switches, but has no backup")
    faults.blame(switches & is_broken, "switches to a backup that is cut")
    faults.blame(~switches & is_broken, "is restored over a link that has failed")
    when, link = timeline.failed_links
    row, service = rows_of(timeline.start.working_on_link, link)
    first = np.unique(pack(timeline.scenario[when[row]], service), return_index=True)[1]
    again = ~is_broken & (timeline.next_cut < NEVER)
    due = np.append(pack(when[row[first]], service[first]), pack(timeline.next_cut[again], timeline.service[again]))
    stated = pack(timeline.failure, timeline.service)
    faults.blame(~among(stated, due), "has an event, but is not cut")
    failure, service = unpack(np.sort(due[~among(due, stated)]))
    faults.add(
        np.arange(len(failure)),
        lambda at: f"{faults.moment(failure[at])} {faults.service(service[at])} is cut, but has no event",
    )


def check_switching(timeline: Timeline, faults: EventFaults) -> None:
    """Any order among rivals will do, as long as it leaves no service waiting that could switch."""
    failure, contested = timeline.failure, timeline.start.contested
    switches = timeline.outcome == Outcome.SWITCHED
    until = np.minimum(timeline.backup_cut, timeline.end[failure])
    # The turns on each shared channel, in the order of time. The first is a dummy, for channels without any.
    switched = np.flatnonzero(switches)
    row, channel = rows_of(contested, timeline.service[switched])
    held, holder = unpack(np.append(-1 << 32, np.sort(pack(channel, switched[row]))))
    clash = np.flatnonzero(held[1:] == held[:-1])
    clash = clash[until[holder[clash]] > failure[holder[clash + 1]]]
    later, earlier = unpack(np.unique(pack(holder[clash + 1], holder[clash])))
    faults.add(
        np.arange(len(later)),
        lambda at: (
            f"{faults.event(later[at])} switches to a channel on which"
            f" {faults.service(timeline.service[earlier[at]])} is up"
        ),
    )
    has_backup = timeline.plan.paths.sizes[2 * timeline.service + PROTECTION] > 0
    waiting = np.flatnonzero(~switches & has_backup & (timeline.backup_cut > failure))
    row, channel = rows_of(contested, timeline.service[waiting])
    when = failure[waiting[row]]
    last = np.searchsorted(pack(held[1:], failure[holder[1:]]), pack(channel, when), "right")
    is_taken = (held[last] == channel) & (until[holder[last]] > when)
    faults.blame(np.delete(waiting, row[is_taken]), "does not switch, although its backup is whole and free")
