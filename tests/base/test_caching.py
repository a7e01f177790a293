import weakref

import numpy as np

from ridepool.base.caching import cached_while_in_use


class Owner:
    pass


def test_a_table_is_built_once_and_goes_with_its_owner():
    table_of = cached_while_in_use(lambda owner, size: np.zeros(size))
    one, other = Owner(), Owner()
    table = weakref.ref(table_of(one, 2))
    assert table_of(one, 2) is table() is not table_of(other, 2)
    assert len(table_of(one, 3)) == 3
    del one
    assert table() is None
