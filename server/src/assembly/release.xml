<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>release</id>
  <formats>
    <format>zip</format>
    <format>tar.gz</format>
  </formats>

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
        <include>docs/**</include>
        <include>licenses/**</include>
        <include>max-patches/**</include>
      </includes>
    </fileSet>
  </fileSets>

  <dependencySets>
    <!-- Each library stays a jar of its own, so that those under the LGPL can be replaced. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
    <!-- These carry the texts of the licences that the others name. -->
    <dependencySet>
      <outputDirectory>licenses/${artifact.artifactId}</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>com.fasterxml.jackson.core:jackson-core</include>
        <include>net.java.dev.jna:jna</include>
        <include>org.hdrhistogram:HdrHistogram</include>
        <include>org.slf4j:slf4j-api</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>META-INF/*LICENSE*</include>
          <include>META-INF/NOTICE</include>
          <include>META-INF/LGPL2.1</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
