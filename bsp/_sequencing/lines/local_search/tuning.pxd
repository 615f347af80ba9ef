# The local search's tuning constants. A share counts the cases out of 256, the values of a random byte.

cdef enum:
    NEIGHBOURS = 20  # of a job, on each side: the size of the granular neighbourhood
    LONGEST_BATCH = 40  # that is followed to its end; the walk takes time in its length
    LONGEST_RUN = 200  # in a move or a scan, so that neither takes time in the size of a long line
    # The ranges from which a move's distances are drawn, in positions. Short ones are the likeliest.
    NEARBY_RANGE = 30  # of a place on the same line
    ELSEWHERE_RANGE = 12  # of a place on another line, from that of the same time
    FAMILY_RANGE = 16  # of another job of the family, in their order by date
    EXCHANGE_RANGE = 8  # of the length of an exchanged run that does not end at a neighbour
    CLUSTER_RANGE = 32  # of a cluster's end, beyond its first batch
    SCAN_RANGE = 64  # of the lengths or the gaps that are compared, beyond the least number of them
    LEAST_FITS = 3
    LEAST_GAPS = 4

    DRAWS = 1024  # entries in a table to draw from; a power of two, so that ten bits pick one
    OTHER_WAY_SHARE = 20  # of splices are timed against the prices, which are only a guide
    SCREEN_MARGIN = 5  # times `timing_gain`: by so much a move's setups must be too dear to drop it
    SEARCH_PIECES = 32  # that exact timing keeps of a function during the search, to bound its time
    FEW_JOBS = 10  # so few that each accepted move is followed by exact timing
    FEW_TO_COPY = 300  # jobs, up to which the best plan is noted after each move
    # A stage ends with exact timing, which takes time in the jobs. It must have the moves to pay for that.
    STAGE_MOVES = 2000
    STAGE_MOVES_PER_JOB = 150

    # Ruin and recreate. Its lengths of time are in a schedule's `reach`, which is half a job.
    RUIN_SHARE = 205  # of a stage's work; the simple moves have the rest, and are better at swaps
    MOVE_WORK = 35  # steps of work that count as one move
    MOST_REMOVED = 20  # jobs, after which a step takes out no further string
    LONGEST_STRING = 8  # jobs, or so many on each side of its first job if it is a cluster
    CLUSTER_SHARE = 230  # of the strings end at the dearest changeovers within that length
    FAMILY_SHARE = 80  # of the further strings are around a job of the seed's family
    SAME_TIME_SHARE = 50  # of the steps also take strings at the seed's time, whatever their families
    # What stays together in a step. In the other steps, each job goes in by itself.
    LONG_PIECES_SHARE = 90  # jobs with cheap changeovers between them
    BATCH_PIECES_SHARE = 140  # batches
    BATCH_CUT_SHARE = 32  # of the places within those batches are cut all the same
    LEAVING_SHARE = 100  # of the steps put their first piece on another line, where the rest may follow it
    DATE_NOISE = 6  # on the order of pieces that go in by date
    LEAST_INSERTION_RANGE = 24  # gaps before a piece's time; it tries a third as many after it
    MOST_INSERTION_RANGE = 96
    BLINK_SHARE = 5  # of the gaps are overlooked, so that the same ruin can end in different plans
    FULLY_PRICED = 4  # gaps on each line, at most
    MOST_PULL = 48  # by which a job is moved earlier at once
    PUSH_STEP = 2  # over which the price of moving a job later is taken


# A .pxd can give a value only to an integer. So each of these has its value as its name in C.
cdef extern from * nogil:
    const double END_COST "0.05"  # of each line's last end, so that lines below the makespan shorten too
    const double MAKESPAN_WEIGHT "0.2"  # of a line's end in the first plan, so that the lines fill evenly

    # The penalty for a missed deadline follows the share of a stage's plans that are valid. The search then
    # stays near the border of the valid plans, and can cross it.
    const double WANTED_VALID_SHARE "0.3"
    const double PENALTY_RISE "1.2"
    const double PENALTY_RISE_IF_NONE_VALID "2.0"
    const double PENALTY_FALL "0.9"
    const double PENALTY_FLOOR_DIVISOR "10.0"  # of the value of time; a long fall must be quick to undo
    const double PENALTY_CEILING "1e5"  # times that value; more would drown the costs in rounding

    # `timing_gain` tracks a quantile. It is at rest where one rise is balanced by nine falls.
    const double GAIN_RISE "1.009"
    const double GAIN_FALL "0.999"
    const double LEAST_GAIN "0.1"  # of the temperature, so that the screen never closes

    # Breaks make the dual prices rough. So an estimate from them is moved in the move's favour.
    const double ROUGH_LOSS "0.5"
    const double ROUGH_GAIN "1.5"

    const double PULL_PRICE_SHARE "0.8"  # likewise, for ruin and recreate

    const double LINK_RANGE "0.8"  # of a usual changeover: the dearest that may lie within a long piece

    # The adaptive choice among the kinds of move.
    const double LEAST_REWARD "0.01"  # for an accepted move, as one that keeps the cost is progress too
    const double REWARD_POWER "0.7"  # below 1, so that the best kind does not take all draws
    const double REWARD_DECAY "0.95"  # at each stage, as what works changes with the temperature
    const double EVEN_SHARE "0.1"  # of the draws go to all kinds alike, so that each can recover
