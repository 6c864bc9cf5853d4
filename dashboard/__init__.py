"""The Streamlit pages: widgets and layout over `lcip_core`."""
