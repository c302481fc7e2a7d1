"""`ifcverdict open`: a local page that edits a project folder and checks it.

serve.py, server.py    the socket, the guards and the addresses
bench.py               what each request does
project.py             the folder; job_file.py and job_text.py edit its job
worker.py, session.py  a second process, which holds the models and calls the API
overview.py, materials.py, picking.py, outcome.py    what that process tells the page
words.py, assets/      the page
"""
