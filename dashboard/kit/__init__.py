"""Small pieces that every page uses: charts, safe text and state kept in the address."""
