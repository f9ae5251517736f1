"""The pieces of each page. The pages themselves are in `pages/`, beside `app.py`."""
