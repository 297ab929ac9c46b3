<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>with-macros</artifactId>
  <version>1</version>

  <properties>
    <sakhar>sakhar</sakhar>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <exec.version>3.1.0</exec.version>
    <compiler.version>3.10.1</compiler.version>
    <resources.version>3.3.0</resources.version>
  </properties>

  <build>
    <!-- javac reads only what sakhar has written, since that has the plain files too. -->
    <sourceDirectory>${project.build.directory}/generated-sources/sakhar</sourceDirectory>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>${exec.version}</version>
        <executions>
          <execution>
            <phase>generate-sources</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${sakhar}</executable>
              <arguments>
                <argument>expand</argument>
                <argument>--source=src/main/java</argument>
                <argument>--output=${project.build.sourceDirectory}</argument>
                <argument>--cache-dir=${project.build.directory}/sakhar</argument>
                <argument>--release=${maven.compiler.release}</argument>
                <!-- Macro libraries can be among the dependencies. -->
                <argument>-classpath</argument>
                <classpath/>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>${compiler.version}</version>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>${resources.version}</version>
      </plugin>
    </plugins>
  </build>
</project>
