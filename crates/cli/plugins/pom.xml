<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>sakhar</groupId>
  <artifactId>sakhar-maven-plugin</artifactId>
  <version>0.1.0</version>

  <!-- The descriptor is written by hand, so a plain jar will do, and the build needs no tool for plug-ins. -->
  <packaging>jar</packaging>

  <properties>
    <maven.compiler.release>11</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven-core.version>3.8.7</maven-core.version>
    <compiler.version>3.10.1</compiler.version>
    <resources.version>3.3.0</resources.version>
    <surefire.version>2.22.2</surefire.version>
    <jar.version>3.3.0</jar.version>
    <install.version>3.1.0</install.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-core</artifactId>
      <version>${maven-core.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>src</sourceDirectory>
    <resources>
      <resource>
        <directory>src/sakhar/maven</directory>
        <includes><include>plugin.xml</include></includes>
        <targetPath>META-INF/maven</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>${compiler.version}</version>
        <configuration>
          <excludes><exclude>sakhar/gradle/**</exclude></excludes>
          <compilerArgs><arg>-Xlint:all,-path</arg><arg>-proc:none</arg></compilerArgs>
        </configuration>
      </plugin>
      <plugin><artifactId>maven-resources-plugin</artifactId><version>${resources.version}</version></plugin>
      <plugin><artifactId>maven-surefire-plugin</artifactId><version>${surefire.version}</version></plugin>
      <plugin><artifactId>maven-jar-plugin</artifactId><version>${jar.version}</version></plugin>
      <plugin><artifactId>maven-install-plugin</artifactId><version>${install.version}</version></plugin>
    </plugins>
  </build>
</project>
