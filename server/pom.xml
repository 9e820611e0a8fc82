<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>cellophone</groupId>
    <artifactId>cellophone</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>cellophone-server</artifactId>
  <description>What runs the modules: patches, the engine, the edges and the command line.</description>

  <dependencies>
    <dependency>
      <groupId>cellophone</groupId>
      <artifactId>cellophone-modules</artifactId>
    </dependency>
    <dependency>
      <groupId>com.lmax</groupId>
      <artifactId>disruptor</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
    <dependency>
      <groupId>com.illposed.osc</groupId>
      <artifactId>javaosc-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.yaml</groupId>
      <artifactId>snakeyaml</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.jr</groupId>
      <artifactId>jackson-jr-objects</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-server</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty.websocket</groupId>
      <artifactId>jetty-websocket-jetty-server</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jmdns</groupId>
      <artifactId>jmdns</artifactId>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jaudiolibs</groupId>
      <artifactId>jnajack</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
    <dependency>
      <groupId>uk.co.xfactory-librarians</groupId>
      <artifactId>coremidi4j</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jgroups</groupId>
      <artifactId>jgroups</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
    </dependency>
    <dependency>
      <groupId>org.mvnpm.at.codemirror</groupId>
      <artifactId>commands</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.mvnpm.at.codemirror</groupId>
      <artifactId>lang-yaml</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.mvnpm.at.codemirror</groupId>
      <artifactId>lint</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.mvnpm.at.codemirror</groupId>
      <artifactId>search</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>dagre</artifactId>
      <scope>runtime</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>cellophone</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>cellophone.cli.Main</mainClass>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <release>${project.version}</release>
            <classArchive>${classArchive}</classArchive>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- The modules' test helpers. With -Dmaven.test.skip their jar is not made. -->
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>cellophone</groupId>
          <artifactId>cellophone-modules</artifactId>
          <version>${project.version}</version>
          <type>test-jar</type>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <!-- The archives. The launcher's own build leaves them out with -Dquick. -->
      <id>release</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <!-- The blanks in the texts of the BSD and MIT licences. -->
        <copyright.years>the years</copyright.years>
        <copyright.holder>and the holders, that README.md gives for each library</copyright.holder>
        <organizationName>copyright holder</organizationName>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <!-- Few libraries carry the text of their licence. This jar has them all. -->
                <id>licenses</id>
                <phase>prepare-package</phase>
                <goals>
                  <goal>unpack</goal>
                </goals>
                <configuration>
                  <artifactItems>
                    <artifactItem>
                      <groupId>org.codehaus.mojo</groupId>
                      <artifactId>license-maven-plugin</artifactId>
                      <version>2.7.1</version>
                      <includes>**/bsd_*/license*,**/mit/license*,**/epl_only_*/license*,**/lgpl_v2_1/license*</includes>
                      <outputDirectory>${project.build.directory}/licenses</outputDirectory>
                      <fileMappers>
                        <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.RegExpFileMapper">
                          <pattern>.*/(\w+)/license.*</pattern>
                          <replacement>$1.txt</replacement>
                        </fileMapper>
                      </fileMappers>
                    </artifactItem>
                  </artifactItems>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <configuration>
              <outputDirectory>${project.basedir}/../target</outputDirectory>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
            </configuration>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <descriptors>
                    <descriptor>src/assembly/release.xml</descriptor>
                  </descriptors>
                  <finalName>cellophone-${project.version}</finalName>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <!-- One more archive, which carries a Java runtime. -Djdk names a JDK of another platform. -->
      <id>runtime</id>
      <properties>
        <jdk>${java.home}</jdk>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <executions>
              <execution>
                <phase>prepare-package</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <exportAntProperties>true</exportAntProperties>
                  <target>
                    <property name="image" location="${project.build.directory}/runtime"/>
                    <fail message="${jdk} is not a JDK: it has no file called release. -Djdk names the folder that holds bin and jmods.">
                      <condition><not><available file="${jdk}/release"/></not></condition>
                    </fail>
                    <property file="${jdk}/release" prefix="guest"/>
                    <property file="${java.home}/release" prefix="host"/>
                    <property name="system" value="${guest.OS_NAME} ${guest.OS_ARCH}"/>
                    <condition property="runtime.platform" value="linux-x64"><matches string="${system}" pattern="Linux.*(x86_64|amd64)"/></condition>
                    <condition property="runtime.platform" value="linux-arm64"><matches string="${system}" pattern="Linux.*aarch64"/></condition>
                    <condition property="runtime.platform" value="windows-x64"><matches string="${system}" pattern="Windows.*(x86_64|amd64)"/></condition>
                    <fail unless="runtime.platform" message="There is no archive with a runtime for ${system}. The plain archive runs there."/>
                    <condition property="runtime.format" value="zip" else="tar.gz"><contains string="${system}" substring="Windows"/></condition>

                    <delete dir="${image}"/>
                    <exec executable="${java.home}/bin/jlink" failonerror="true">
                      <arg value="--module-path"/>
                      <arg file="${jdk}/jmods"/>
                      <!-- All of Java SE, since a plug-in may use any of it. -->
                      <arg line="--add-modules java.se,jdk.management,jdk.net,jdk.unsupported,jdk.crypto.ec,jdk.incubator.vector"/>
                      <arg line="--strip-java-debug-attributes --no-header-files --no-man-pages --output"/>
                      <arg file="${image}"/>
                    </exec>

                    <!-- Debian's modules hold no certificates, which an https webhook needs. -->
                    <copy file="${java.home}/lib/security/cacerts" todir="${image}/lib/security" overwrite="true"/>

                    <!-- The class archive makes each start quicker, but only the runtime itself can write it. -->
                    <condition property="native"><equals arg1="${system}" arg2="${host.OS_NAME} ${host.OS_ARCH}"/></condition>
                    <exec xmlns:if="ant:if" if:set="native" executable="${image}/bin/java" failonerror="true">
                      <arg value="-Xshare:dump"/>
                    </exec>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-assembly-plugin</artifactId>
            <executions>
              <execution>
                <id>runtime</id>
                <phase>package</phase>
                <goals>
                  <goal>single</goal>
                </goals>
                <configuration>
                  <descriptors>
                    <descriptor>src/assembly/runtime.xml</descriptor>
                  </descriptors>
                  <formats>
                    <format>${runtime.format}</format>
                  </formats>
                  <finalName>cellophone-${project.version}-${runtime.platform}</finalName>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
