"""The pages in the top bar. (Streamlit would claim a folder named `pages`.)"""
