# `./run bench [NAME...]` runs what is registered here with benchmark().
