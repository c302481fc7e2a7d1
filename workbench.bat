@echo off
rem Double-click this file to open the workbench, or drop IFC models on it.
setlocal
set "PYTHON=python"
where py >nul 2>nul && set "PYTHON=py -3"
%PYTHON% -c "import sys; sys.exit(sys.version_info < (3, 11))" >nul 2>nul
if errorlevel 1 goto no_python
rem The project folder is made beside the first model, or beside this file.
if "%~1"=="" (pushd "%~dp0") else (pushd "%~dp1")
%PYTHON% "%~dp0run.py" open %*
if errorlevel 1 pause
exit /b

:no_python
echo ifcverdict needs Python 3.11 or later: https://www.python.org/downloads/
pause
exit /b 2
