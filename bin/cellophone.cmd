@echo off
rem Runs Cellophone. In a source tree, build it first with: mvn package -Dquick -DskipTests
rem JAVA_HOME chooses the Java, unless the archive carries its own. CELLOPHONE_OPTS adds flags for it,
rem such as -Xmx8g.
setlocal
set "jar=%~dp0..\cellophone.jar"
if not exist "%jar%" set "jar=%~dp0..\server\target\cellophone.jar"
if not exist "%jar%" (
  echo cellophone: it has not been built; run mvn package -Dquick -DskipTests 1>&2
  exit /b 1
)

set "java="
for %%j in (java.exe) do set "java=%%~$PATH:j"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
if exist "%~dp0..\runtime" set "java=%~dp0..\runtime\bin\java.exe"
if not exist "%java%" (
  echo cellophone: needs Java 17 or newer, on the PATH or in JAVA_HOME 1>&2
  exit /b 1
)

rem Wine writes to the memory of Java's usual selector after it is closed, which ends in a crash.
set "selector="
if defined WINECONFIGDIR set "selector=-Djava.nio.channels.spi.SelectorProvider=sun.nio.ch.WindowsSelectorProvider"

"%java%" "@%~dp0jvm.options" %selector% "-Dcellophone.launcher=%~f0" %CELLOPHONE_OPTS% -jar "%jar%" %*
exit /b %ERRORLEVEL%
