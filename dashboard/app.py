"""The script that Streamlit runs for each visitor. `streamlit run dashboard/app.py` serves it too."""

import sys
from pathlib import Path

# In a clone that was never installed, Streamlit puts only this folder on the path.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.append(root)

from dashboard.frame import main

main()
