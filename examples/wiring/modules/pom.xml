<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>modules</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <modules>
    <module>macros</module>
    <module>app</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <compiler.version>3.10.1</compiler.version>
    <resources.version>3.3.0</resources.version>
    <surefire.version>2.22.2</surefire.version>
    <jar.version>3.3.0</jar.version>
  </properties>

  <build>
    <plugins>
      <!-- Install it first: mvn -f ../../../crates/cli/plugins install -->
      <plugin>
        <groupId>sakhar</groupId>
        <artifactId>sakhar-maven-plugin</artifactId>
        <version>0.1.0</version>
        <executions>
          <execution>
            <goals><goal>expand</goal><goal>expand-tests</goal></goals>
          </execution>
        </executions>
      </plugin>
      <plugin><artifactId>maven-compiler-plugin</artifactId><version>${compiler.version}</version></plugin>
      <plugin><artifactId>maven-resources-plugin</artifactId><version>${resources.version}</version></plugin>
      <plugin><artifactId>maven-surefire-plugin</artifactId><version>${surefire.version}</version></plugin>
      <plugin><artifactId>maven-jar-plugin</artifactId><version>${jar.version}</version></plugin>
    </plugins>
  </build>
</project>
