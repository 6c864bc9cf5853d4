"""The tabs of the Solve page. Each draws only while it is open."""
