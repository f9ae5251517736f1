@echo off
rem What `make run` does, for Windows: install into .venv when needed, and serve the dashboard.
setlocal
cd /d "%~dp0"
fc /b requirements.txt .venv\installed.txt >nul 2>&1 && goto serve
if not exist .venv\Scripts\python.exe (py -3 -m venv .venv || python -m venv .venv || goto failed)
echo Installing. This takes a few minutes, once.
.venv\Scripts\python -m pip install --quiet --editable . || goto failed
copy /y requirements.txt .venv\installed.txt >nul
:serve
.venv\Scripts\python -m capacity_model app %* && exit /b 0
:failed
pause
exit /b 1
