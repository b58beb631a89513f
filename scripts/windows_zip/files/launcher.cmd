@echo off
title fourfold
if not exist "%~dp0python\python.exe" goto zipped
{commands}
if "%errorlevel%"=="0" exit /b 0

chcp 65001 >nul
echo.
echo fourfold could not start, or has stopped. Extract the whole zip file again, into a new folder.
echo If that does not help, show this window to someone who can.
echo.
echo fourfold non si è avviato, o si è fermato. Estrarre di nuovo tutto il file zip, in una nuova cartella.
echo Se non basta, mostrare questa finestra a chi può aiutare.
echo.
echo fourfold không khởi động được, hoặc đã dừng. Hãy giải nén lại toàn bộ tệp zip vào một thư mục mới.
echo Nếu vẫn không được, hãy đưa cửa sổ này cho người có thể giúp xem.
goto wait

:zipped
chcp 65001 >nul
echo Unzip fourfold first: right-click the zip file, and choose "Extract All".
echo Then double-click "Start fourfold" in the new folder.
echo.
echo Prima estrarre fourfold: fare clic destro sul file zip e scegliere "Estrai tutto".
echo Poi fare doppio clic su "Start fourfold" nella nuova cartella.
echo.
echo Hãy giải nén fourfold trước: nhấp chuột phải vào tệp zip và chọn "Extract All" (Giải nén tất cả).
echo Sau đó nhấp đúp vào "Start fourfold" trong thư mục mới.

:wait
echo.
pause
exit /b 1
