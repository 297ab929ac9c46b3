<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>app</groupId>
  <artifactId>all</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <!-- The plug-in is built first, so nothing need be installed. -->
  <modules>
    <module>.mvn/sakhar</module>
    <module>app</module>
  </modules>
</project>
