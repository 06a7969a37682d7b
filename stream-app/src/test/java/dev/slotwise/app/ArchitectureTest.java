package dev.slotwise.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Holds the arrows that docs/architecture.md draws. */
class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.slotwise");

    @Test
    void theLibrariesStandAlone() {
        onlyUses("dev.slotwise.birkhoff..");
        onlyUses(
                "dev.slotwise.ranking..",
                "dev.slotwise.birkhoff",
                "com.github.benmanes.caffeine..",
                "org.apache.commons.math3..",
                "jdk.incubator.vector");
        onlyUses("dev.slotwise.schemas..", "org.apache.avro..", "com.fasterxml.jackson..");
    }

    @Test
    void theJoinKnowsNothingOfKafkaOrOfRanking() {
        onlyUses("dev.slotwise.app.join");
    }

    @Test
    void whatLiveAndReplayShareKnowsNeither() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.slotwise.app.engine", "dev.slotwise.app.io", "dev.slotwise.app.replay")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "dev.slotwise.app.topology", "dev.slotwise.app.ops")
                .check(CODE);
    }

    @Test
    void internalsStayInTheirLibraryAndVectorsInOneClass() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.slotwise.ranking..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.slotwise.ranking.internal..")
                .check(CODE);
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.kernel\\.Vector(Kernel|Exp)")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("jdk.incubator.vector")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.slotwise.(**)").should().beFreeOfCycles().check(CODE);
    }

    /** These may change in the last place when the JIT compiles them, which would break one answer everywhere. */
    @Test
    void rankingUsesNoIrreproducibleMathematics() {
        assertThat(CODE.stream()
                        .filter(type -> type.getPackageName()
                                .matches("dev\\.slotwise\\.(birkhoff|ranking|ranking\\.internal\\..*)"))
                        .flatMap(type -> type.getMethodCallsFromSelf().stream())
                        .map(call -> call.getTarget().getFullName()))
                .contains("java.lang.Math.sqrt(double)")
                .noneMatch(method -> method.matches("java\\.lang\\.Math\\.(exp|expm1|log|log1p|log10|pow)\\(.*"));
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE.stream().map(JavaClass::getPackage).distinct())
                .allMatch(each -> each.isAnnotatedWith(NullMarked.class));
    }

    private static void onlyUses(String own, String... others) {
        classes()
                .that()
                .resideInAPackage(own)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        Stream.concat(Stream.of(own, "java..", "javax..", "org.jspecify..", ""), Stream.of(others))
                                .toArray(String[]::new))
                .check(CODE);
    }
}
