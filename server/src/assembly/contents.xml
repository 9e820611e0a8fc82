<?xml version="1.0" encoding="UTF-8"?>
<!-- What every archive holds. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0 https://maven.apache.org/xsd/assembly-component-2.2.0.xsd">
  <files>
    <file>
      <source>${project.build.directory}/cellophone.jar</source>
    </file>
    <file>
      <source>../bin/cellophone</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>CONTRIBUTING.md</include>
        <include>LICENSE</include>
        <include>bin/cellophone.cmd</include>
        <include>bin/jvm.options</include>
        <include>clients/**</include>
        <include>configs/**/*.yaml</include>
        <include>configs/README.md</include>
        <include>docs/**</include>
        <include>licenses/**</include>
        <include>max-patches/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>${project.build.directory}/licenses</directory>
      <outputDirectory>licenses</outputDirectory>
      <filtered>true</filtered>
    </fileSet>
  </fileSets>

  <dependencySets>
    <!-- Each library stays a jar of its own, so that those under the LGPL can be replaced. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
    <!-- These carry notices of their own. -->
    <dependencySet>
      <outputDirectory>licenses/${artifact.artifactId}</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>com.fasterxml.jackson.core:jackson-core</include>
        <include>com.fasterxml.jackson.jr:jackson-jr-objects</include>
        <include>de.siegmar:fastcsv</include>
        <include>net.java.dev.jna:jna</include>
        <include>org.hdrhistogram:HdrHistogram</include>
        <include>org.mvnpm*:*</include>
        <include>org.slf4j:slf4j-api</include>
        <include>org.webjars.npm:dagre</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>META-INF/*LICENSE*</include>
          <include>META-INF/NOTICE</include>
          <include>META-INF/resources/**/LICENSE</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</component>
