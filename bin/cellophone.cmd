@echo off
rem Runs Cellophone. In a source tree, build it first with: mvn package -Dquick -DskipTests
rem JAVA_HOME chooses the Java, and CELLOPHONE_OPTS adds flags for it, such as -Xmx8g.
setlocal
set "jar=%~dp0..\cellophone.jar"
if not exist "%jar%" set "jar=%~dp0..\server\target\cellophone.jar"
if not exist "%jar%" (
  echo cellophone: it has not been built; run mvn package -Dquick -DskipTests 1>&2
  exit /b 1
)

set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
if not exist "%java%" where java >nul 2>nul || (
  echo cellophone: needs Java 17 or newer, on the PATH or in JAVA_HOME 1>&2
  exit /b 1
)

"%java%" "@%~dp0jvm.options" "-Dcellophone.launcher=%~f0" %CELLOPHONE_OPTS% -jar "%jar%" %*
exit /b %ERRORLEVEL%
