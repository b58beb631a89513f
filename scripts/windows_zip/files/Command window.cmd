@echo off
if not exist "%~dp0bin\fourfold.exe" goto zipped
title fourfold
set "PATH=%~dp0bin;%PATH%"
cd /d "%USERPROFILE%"
cmd /k fourfold --help
exit /b

:zipped
chcp 65001 >nul
echo Unzip fourfold first: right-click the zip file, and choose "Extract All".
echo Prima estrarre fourfold: fare clic destro sul file zip e scegliere "Estrai tutto".
echo Hãy giải nén fourfold trước: nhấp chuột phải vào tệp zip và chọn "Extract All" (Giải nén tất cả).
pause
exit /b 1
