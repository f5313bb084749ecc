@echo off
rem Double-click this file to open the dashboard on Windows. It finds a Python for run.py.
setlocal
title brvrp
if not exist "%~dp0run.py" goto zipped

rem The libraries exist for x64 only, and an ARM computer may have both kinds of Python.
set "FITS=import sys, sysconfig; sys.exit(sys.version_info < (3, 11) or sysconfig.get_platform() != 'win-amd64')"
for %%P in ("py -3" "python" "py -3.14" "py -3.13" "py -3.12" "py -3.11") do (
    call %%~P -c "%FITS%" >nul 2>&1 <nul && (set "PYTHON=%%~P" & goto run)
)
echo brvrp needs Python 3.11 or later. Install the "Windows installer (64-bit)" from python.org.
echo O brvrp precisa do Python 3.11 ou mais novo. Instale o "Windows installer (64-bit)" de python.org.
goto failed

:zipped
echo Extract the whole ZIP file first, for example to C:\brvrp.
echo Extraia antes todo o arquivo ZIP, por exemplo para C:\brvrp.
goto failed

:run
%PYTHON% "%~dp0run.py" %*
set "CODE=%errorlevel%"
if not "%CODE%"=="0" if "%~1"=="" pause
exit /b %CODE%

:failed
if "%~1"=="" pause
exit /b 1
