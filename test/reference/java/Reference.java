import com.google.gson.Gson;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.fhir.ucum.UcumEssenceService;
import org.hl7.fhir.convertors.factory.VersionConvertorFactory_40_50;
import org.hl7.fhir.r5.context.ContextUtilities;
import org.hl7.fhir.r5.context.IWorkerContext.VersionResolutionRules;
import org.hl7.fhir.r5.context.SimpleWorkerContext;
import org.hl7.fhir.r5.elementmodel.Element;
import org.hl7.fhir.r5.elementmodel.Manager.FhirFormat;
import org.hl7.fhir.r5.model.CanonicalResource;
import org.hl7.fhir.r5.model.CanonicalType;
import org.hl7.fhir.r5.model.Parameters;
import org.hl7.fhir.r5.model.StructureDefinition;
import org.hl7.fhir.r5.utils.validation.IResourceValidator;
import org.hl7.fhir.r5.utils.validation.IValidatorResourceFetcher;
import org.hl7.fhir.r5.utils.validation.ValidatorSession;
import org.hl7.fhir.r5.utils.validation.constants.*;
import org.hl7.fhir.utilities.http.ManagedWebAccess;
import org.hl7.fhir.utilities.npm.NpmPackage;
import org.hl7.fhir.utilities.validation.ValidationMessage;
import org.hl7.fhir.validation.ValidatorSettings;
import org.hl7.fhir.validation.ValidatorUtils;
import org.hl7.fhir.validation.instance.InstanceValidator;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;

/** HL7's validator behind a pipe: one line of JSON in, one out. It has no network and no terminology server. */
public class Reference {
  /** `packages` are folders, the FHIR core first. One of the other fields says what is asked. */
  record Request(List<String> packages, String validate, String snapshot, List<String> time) {}

  record Issue(String id, String path, String message) {}

  record Scope(SimpleWorkerContext context, InstanceValidator validator) {}

  /** In the place of the command line's fetcher, which asks the web. It finds nothing, and takes every URL on trust. */
  static class NothingOutside implements IValidatorResourceFetcher {
    public Element fetch(IResourceValidator validator, Object context, String url) {
      return null;
    }

    public boolean resolveURL(
        IResourceValidator validator, Object context, String path, String url,
        VersionResolutionRules rules, String type, boolean isCanonical, List<CanonicalType> targets) {
      return true;
    }

    public byte[] fetchRaw(IResourceValidator validator, String url) throws IOException {
      throw new IOException("There is no network.");
    }

    public IValidatorResourceFetcher setLocale(Locale locale) {
      return this;
    }

    public CanonicalResource fetchCanonicalResource(IResourceValidator validator, Object context, String url) {
      return null;
    }

    public boolean fetchesCanonicalResource(IResourceValidator validator, String url) {
      return false;
    }

    public Set<ResourceVersionInformation> fetchCanonicalResourceVersions(
        IResourceValidator validator, Object context, String url) {
      return Set.of();
    }
  }

  static final int KEPT_SCOPES = Integer.getInteger("scopes", 2);
  static final Map<String, SimpleWorkerContext> cores = new HashMap<>();
  static final Map<List<String>, Scope> scopes = new LinkedHashMap<>(16, 0.75f, true);

  public static void main(String[] args) throws IOException {
    var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    ManagedWebAccess.setAccessPolicy(ManagedWebAccess.WebAccessPolicy.PROHIBITED);
    Locale.setDefault(Locale.US);
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    var gson = new Gson();
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      var request = gson.fromJson(line, Request.class);
      var scope = scopeOf(request.packages());
      try {
        out.println(gson.toJson(answer(request, scope)));
      } catch (Throwable crash) {
        var at = crash.getStackTrace();
        out.println(gson.toJson(Map.of("crash", crash + (at.length > 0 ? " at " + at[0] : ""))));
      }
    }
  }

  static Map<String, Object> answer(Request request, Scope scope) throws IOException {
    if (request.validate() != null) return Map.of("errors", errorsOf(scope, request.validate()));
    if (request.snapshot() != null) return Map.of("snapshot", snapshotOf(scope, request.snapshot()));
    long start = System.nanoTime();
    for (var text : request.time()) errorsOf(scope, text);
    return Map.of("milliseconds", (System.nanoTime() - start) / 1e6);
  }

  static List<Issue> errorsOf(Scope scope, String text) {
    var messages = new ArrayList<ValidationMessage>();
    var bytes = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    scope.validator().validate(null, messages, bytes, FhirFormat.JSON);
    return messages.stream()
        .filter(ValidationMessage::isError)
        .map(item -> new Issue(Objects.toString(item.getMessageId(), ""), item.getLocation(), item.getMessage()))
        .toList();
  }

  static String snapshotOf(Scope scope, String url) throws IOException {
    var profile = scope.context().fetchResource(StructureDefinition.class, url, VersionResolutionRules.defaultRule());
    if (!profile.hasSnapshot()) new ContextUtilities(scope.context()).generateSnapshot(profile);
    if (scope.context().getVersion().startsWith("5")) return new org.hl7.fhir.r5.formats.JsonParser().composeString(profile);
    return new org.hl7.fhir.r4.formats.JsonParser().composeString(VersionConvertorFactory_40_50.convertResource(profile));
  }

  static Scope scopeOf(List<String> packages) throws IOException {
    if (scopes.containsKey(packages)) return scopes.get(packages);
    if (scopes.size() >= KEPT_SCOPES) scopes.remove(scopes.keySet().iterator().next());
    if (!cores.containsKey(packages.get(0))) cores.put(packages.get(0), openCore(packages.get(0)));
    var context = new SimpleWorkerContext(cores.get(packages.get(0)));
    for (var folder : packages.subList(1, packages.size())) {
      context.loadFromPackage(NpmPackage.fromFolder(folder), ValidatorUtils.loaderForVersion(context.getVersion()), false);
    }
    context.setCanRunWithoutTerminology(true);
    context.setNoTerminologyServer(true);
    context.setExpansionParameters(new Parameters());

    var validator = new InstanceValidator(context, null, null, new ValidatorSession(), new ValidatorSettings());
    // As on its command line, it follows references to contained and bundled resources, and no others.
    validator.setPolicyAdvisor(new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE, Set.of()));
    validator.setFetcher(new NothingOutside());
    validator.setResourceIdRule(IdStatus.OPTIONAL);
    // These are its command line's -extension any, -allow-example-urls, -assumeValidRestReferences and
    // -display-issues-are-warnings.
    validator.setAnyExtensionsAllowed(true);
    validator.setAllowExamples(true);
    validator.setAssumeValidRestReferences(true);
    validator.getSettings().setDisplayWarningMode(true);
    validator.setErrorForUnknownProfiles(false);
    scopes.put(packages, new Scope(context, validator));
    return scopes.get(packages);
  }

  static SimpleWorkerContext openCore(String folder) throws IOException {
    var core = NpmPackage.fromFolder(folder);
    var context = new SimpleWorkerContext.SimpleWorkerContextBuilder()
        .withAllowLoadingDuplicates(true)
        .withTerminologyCachePath("n/a")
        .fromPackage(core, ValidatorUtils.loaderForVersion(core.version()), false);
    try (var units = Reference.class.getResourceAsStream("/ucum-essence.xml")) {
      context.setUcumService(new UcumEssenceService(units));
    } catch (org.fhir.ucum.UcumException error) {
      throw new IOException(error);
    }
    return context;
  }
}
