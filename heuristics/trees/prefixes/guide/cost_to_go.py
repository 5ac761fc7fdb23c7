"""A linear guess at the cost to come: a stake in each machine's head, a price for each free job.

Both are set once a level, from the mean of the beam's nodes. A job's price starts as the stakes in
its own times, so that what remains to be seen of a child is the idle time that it causes. Without
the further terms a beam would use up the easy jobs first.
"""

import math

import numpy as np

from flowshop.heuristics.evaluation.arrays import Costs, Table
from flowshop.heuristics.jit.decorators import bare
from flowshop.heuristics.jit.lanes import LANES, load, mask_of, splat, store, total, where
from flowshop.heuristics.jit.struct import Struct, aligned
from flowshop.heuristics.trees.prefixes.guide import settings as at
from flowshop.heuristics.trees.prefixes.guide.traits import (
    MEAN,
    ROUGHNESS,
    SETUP,
    Doubles,
    Reals,
    Traits,
)

_SAMPLE = 16
"""How many nodes stand for a level."""
_RIVALS = 64
"""At most about so many free jobs stand for all."""
_VARIETY, _WIDE = 0.15, 20
"""The relative scatter of the settings from pass to pass, at so many nodes for each job and more.
A wide beam errs by the bias of its guide, and so gains from trying others."""


class Outlook(Struct):
    tuning: Doubles
    settings: Doubles
    heads: Doubles
    loads: Doubles
    """By machine, of the mean node: its head, and the work of its free jobs."""
    shares: Reals
    """By job: in what share of the nodes it is free."""
    stakes: Doubles
    """By machine. They add up to 1."""
    pull: float
    """What it costs if all heads are one tick later."""
    origin: float
    """About when the next job ends. Times are counted from here, which keeps floats small."""
    start_weights: Reals
    """By machine: the cost of each tick by which the next job starts there."""
    prices: Reals
    offsets: Reals
    """By job: what it adds to the guide of a child, apart from its starts and its end."""
    lengths: Reals
    rivals: Table
    noise: Reals
    """By job: a little on its price, so that two passes of one width differ."""


def new_outlook(traits: Traits, width: int, seed: int) -> Outlook:
    room, machines = len(traits.weights), len(traits.places)
    random, variety = np.random.default_rng(seed), _VARIETY * min(1, width / (_WIDE * room))
    noise = random.normal(0, traits.spread / 500, room)
    return Outlook(
        tuning=traits.tuning * random.lognormal(0, variety, (len(traits.tuning), 1)),
        settings=np.zeros(len(traits.tuning)),
        heads=np.zeros(machines),
        loads=np.zeros(machines),
        shares=aligned(room, np.float32),
        stakes=np.zeros(machines),
        pull=0.0,
        origin=0.0,
        start_weights=aligned(machines, np.float32),
        prices=aligned(room, np.float32),
        offsets=aligned(room, np.float32),
        lengths=aligned(room, np.float32),
        rivals=np.zeros(room, np.uint32),
        noise=noise.astype(np.float32),
    )


@bare
def average(traits: Traits, outlook: Outlook, rows: Costs, first_head: int) -> None:
    samples, sets = min(len(rows), _SAMPLE), len(traits.times)
    for k in range(sets):
        share = splat(0, outlook.shares)
        for sample in range(samples):
            free = mask_of(rows[sample * len(rows) // samples, k])
            share = where(free, share + 1 / samples, share)
        store(share, outlook.shares, k * LANES)
    for i in range(len(outlook.heads)):
        head, work = 0.0, splat(0, outlook.shares)
        for sample in range(samples):
            head += rows[sample * len(rows) // samples, first_head + i]
        for k in range(sets):
            work += load(outlook.shares, k * LANES) * max(load(traits.times, k, i), 0)
        outlook.heads[i], outlook.loads[i] = head / samples, total(work)


@bare
def weigh_machines(traits: Traits, outlook: Outlook, left: int) -> None:
    """A stake goes by the machine's place, by how late its head is beside the line from the first
    to the last and beside its neighbours', and by the work that it has to come."""
    own, heads, stakes = outlook.settings, outlook.heads, outlook.stakes
    last, top, whole = len(heads) - 1, -math.inf, 0.0
    for i in range(last + 1):
        place = traits.places[i]
        lead = heads[i] - heads[0] - (heads[last] - heads[0]) * (place + 1) / 2
        bulge = 2 * heads[i] - heads[i - 1] - heads[i + 1] if 0 < i < last else 0.0
        work = outlook.loads[i] / math.sqrt(left)
        stake = (own[at.LEAD] * lead + own[at.BULGE] * bulge + own[at.LOAD] * work) / traits.spread
        stake += own[at.FIRST] * (i == 0) + own[at.LAST] * (i == last)
        stakes[i] = stake + place * (own[at.TILT] + own[at.BOW] * place)
        top = max(top, stakes[i])
    for i in range(last + 1):
        stakes[i] = math.exp(stakes[i] - top)
        whole += stakes[i]
    for i in range(last + 1):
        stakes[i] = (1 - own[at.EVEN]) * stakes[i] / whole + own[at.EVEN] / (last + 1)


@bare
def price_jobs(traits: Traits, outlook: Outlook, blocking: int, left: int) -> None:
    """Under blocking, a machine's new head is the job's start on the next."""
    own, stakes, last = outlook.settings, outlook.stakes, len(outlook.stakes) - 1
    slope = traits.makespan_factor
    for k in range(0, len(traits.weights), LANES):
        slope += traits.flowtime_factor * total(load(outlook.shares, k) * load(traits.weights, k))
    outlook.pull = pull = slope * math.exp(own[at.PULL])
    outlook.origin = outlook.heads[last] + traits.mean_time
    for i in range(last + 1):
        held = (stakes[i - 1] if i else 0.0) + stakes[i] * (i == last)
        outlook.start_weights[i] = pull * (held if blocking else stakes[i])
    for k in range(len(traits.times)):
        staked, shape = splat(0, outlook.prices), load(outlook.noise, k * LANES)
        for i in range(last + 1):
            staked += max(load(traits.times, k, i), 0) * stakes[i]
        for trait in range(traits.shapes.shape[1]):
            shape += load(traits.shapes, k, trait) * own[at.TRAIT_PRICES + trait]
        length = staked * own[at.STAKED] + load(traits.shapes, k, MEAN) * (1 - own[at.STAKED])
        length += load(traits.shapes, k, ROUGHNESS) * own[at.ROUGH_LENGTH]
        length += load(traits.shapes, k, SETUP) * own[at.SETUP_LENGTH]
        added = load(traits.times, k, last) * stakes[last] if blocking else staked
        store(length, outlook.lengths, k * LANES)
        store(staked * pull + shape * slope, outlook.prices, k * LANES)
        store(added * pull, outlook.offsets, k * LANES)
    _discount_long_jobs(traits, outlook, slope * own[at.EXCESS], left)


@bare
def _discount_long_jobs(traits: Traits, outlook: Outlook, rate: float, left: int) -> None:
    """A job that is left for later need not delay those that Smith's rule puts before it."""
    count, seen, weight = 0, 0, 1e-9
    for job in range(len(outlook.shares)):
        if outlook.shares[job] > 0:
            if seen % (1 + left // _RIVALS) == 0:
                outlook.rivals[count], count = job, count + 1
                weight += outlook.shares[job] * traits.weights[job]
            seen += 1
    for k in range(0, len(outlook.shares), LANES):
        lengths, weights = load(outlook.lengths, k), load(traits.weights, k)
        excess = splat(0, lengths)
        for r in range(count):
            rival = outlook.rivals[r]
            longer = lengths * traits.weights[rival] - weights * outlook.lengths[rival]
            excess += max(longer, 0) * outlook.shares[rival]
        price = load(outlook.prices, k) - excess * (rate / weight)
        waited = weights * (outlook.origin - load(traits.releases, k)) * traits.flowtime_factor
        store(load(outlook.offsets, k) - price, outlook.offsets, k)
        store(price + waited, outlook.prices, k)
