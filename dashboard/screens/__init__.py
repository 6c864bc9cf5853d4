"""The pages in the top bar. (A folder named `pages` would be claimed by Streamlit.)"""
