"""The mean-field p_delay as the paper computed it, for comparison with its figures.

The last formula of Supplementary Note 2 counts one case twice: a full vehicle at a node that the
previous one has just emptied with its last seat. The paper also cuts the queue off at 50 riders.
"""

import numpy as np

from ridepool.theory.batch_queue import at_least
from ridepool.theory.mean_field import MeanField

QUEUE_CUT_OFF = 50


def published_p_delay(state: MeanField) -> float:
    free_seats = state.occupancy[::-1]
    seats = np.arange(len(free_seats))
    lengths = np.arange(QUEUE_CUT_OFF + 1)
    riders = np.pad(state.riders, (0, len(lengths) + len(seats)))

    leaving = np.zeros((len(lengths), len(lengths)))  # [riders left behind, queue length]
    np.add.at(leaving, (np.maximum(lengths - seats[:, None], 0), lengths), free_seats[:, None])
    joining = np.tril(riders[lengths[:, None] - lengths])  # [queue length, riders left behind]
    # Renormalising after every step, as the paper does, leads to the leading eigenvector.
    values, vectors = np.linalg.eig(joining @ leaving)
    queue = np.abs(vectors[:, np.argmax(values.real)])
    queue /= queue.sum()

    delayed_given_room = at_least(at_least(riders))[1:]  # E[max(Z − room, 0)]
    room = np.maximum(seats[:, None] - lengths, 0)
    delayed = free_seats @ delayed_given_room[room] @ (leaving @ queue)
    counted_twice = free_seats[0] * (free_seats @ np.pad(queue, (0, len(seats)))[seats])
    return float(delayed / state.effective_load + counted_twice)
