"""What every summary shares: the protocol, items, coins, the keyed hash and storage."""
