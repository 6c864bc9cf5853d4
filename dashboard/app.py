"""The entry point, for `lcip dashboard` and for `streamlit run dashboard/app.py`."""

import sys
from pathlib import Path

# In a clone that was never installed, Streamlit puts only this folder on the path.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.append(root)

from dashboard.frame import main

main()
