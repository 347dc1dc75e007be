// Bazel's flags that cannot change a result here. They are accepted, so that a project's .bazelrc works unchanged.
// A name that ends in "=" takes a value; any other is a switch.

const BY_REASON: Readonly<Record<string, string>> = {
  "languages that no pack builds": `
    adb= adb_arg= android_compiler= android_cpu= android_crosstool_top= android_dynamic_mode= android_grte_top=
    android_manifest_merger= android_platforms= android_sdk= apk_signing_method= apple_bitcode= apple_compiler=
    apple_crosstool_top= apple_platform_type= build_python_zip catalyst_cpus= cc_proto_library_header_suffixes=
    cc_proto_library_source_suffixes= desugar_for_android desugar_java8_libs device_debug_entitlements
    explicit_java_test_deps fat_apk_cpu= fat_apk_hwasan host_java_launcher= host_java_toolchain= host_javabase=
    host_javacopt= host_jvmopt= host_macos_minimum_os= host_swiftcopt= incremental_dexing ios_cpu= ios_minimum_os=
    ios_multi_cpus= ios_sdk_version= ios_signing_cert_name= ios_simulator_device= ios_simulator_version=
    java_classpath= java_language_version= java_launcher= java_runtime_version= java_toolchain= javabase= javacopt=
    jvmopt= macos_cpus= macos_minimum_os= macos_sdk_version= objccopt= plugin= proguard_top=
    proto_compiler= proto_toolchain_for_cc= proto_toolchain_for_java= proto_toolchain_for_javalite= protocopt=
    strict_java_deps= strict_proto_deps= strict_public_imports= swiftcopt= tool_java_language_version=
    tool_java_runtime_version= tvos_cpus= tvos_minimum_os= use_ijars visionos_cpus= watchos_cpus= watchos_minimum_os=
    xcode_version= xcode_version_config= experimental_google_legacy_api experimental_proto_descriptor_sets_include_source_info
    experimental_import_deps_checking= experimental_one_version_enforcement= experimental_fix_deps_tool=
    break_build_on_parallel_dex2oat_failure enforce_proguard_file_extension optimizing_dexer=
    output_library_merged_assets message_translations= translations= python2_path= check_constraint=`,

  "Bazel's own display": `
    attempt_to_print_relative_paths auto_output_filter= emacs experimental_ui experimental_ui_deduplicate
    experimental_ui_max_stdouterr_bytes= isatty logging= max_config_changes_to_show= max_test_output_bytes=
    print_relative_test_log_paths progress_in_terminal_title progress_report_interval= show_loading_progress
    show_progress_rate_limit= show_task_finish show_timestamps terminal_columns= test_verbose_timeout_warnings
    toolchain_resolution_debug verbose_explanations verbose_test_summary remote_print_execution_messages=
    announce experimental_announce_profile_path experimental_show_artifacts experimental_stats_summary oom_message=
    verbose_visibility_errors debug_spawn_scheduler order_results graph:conditional_edges_limit=`,

  "build events, logs and profiles": `
    bes_backend= bes_header= bes_instance_name= bes_keywords= bes_results_url= bes_timeout= bes_upload_mode=
    build_event_binary_file= build_event_json_file= build_event_text_file= build_metadata= build_request_id=
    execution_log_binary_file= execution_log_compact_file= execution_log_json_file= execution_log_sort
    experimental_execution_log_compact_file= experimental_execution_log_file= experimental_remote_build_event_upload=
    experimental_workspace_rules_log_file= generate_json_trace_profile invocation_id= legacy_important_outputs
    memory_profile= project_id= record_full_profiler_data remote_build_event_upload=
    remote_bytestream_uri_prefix= remote_grpc_log= slim_profile starlark_cpu_profile= tool_tag=
    experimental_collect_system_network_usage experimental_collect_resource_estimation
    experimental_record_metrics_for_all_mnemonics experimental_stream_log_file_uploads
    experimental_convenience_symlinks_bep_event experimental_generate_json_trace_profile experimental_remote_grpc_log=
    experimental_repository_resolved_file= keep_backend_build_event_connections_alive
    json_trace_compression memory_profile_stable_heap_parameters= profiles_to_retain=
    redirect_local_instrumentation_output_writes serialized_frontier_profile=`,

  "the server's memory and threads": `
    allow_analysis_cache_discard async cache_computed_file_digests= collapse_duplicate_defines discard_analysis_cache
    distinct_host_configuration experimental_merged_skyframe_analysis_execution experimental_multi_threaded_digest
    experimental_oom_more_eagerly_threshold= experimental_retain_test_configuration_across_testonly
    gc_thrashing_limits= gc_thrashing_threshold= heap_dump_on_oom keep_state_after_build legacy_globbing_threads=
    loading_phase_threads= nested_set_depth_limit= track_incremental_state trim_test_configuration watchfs
    experimental_windows_watchfs experimental_check_output_files experimental_check_external_repository_files
    experimental_action_cache_store_output_metadata experimental_async_execution experimental_fsvc_threads=
    experimental_interleave_loading_and_analysis experimental_replay_action_out_err
    action_cache_store_output_metadata gc_churning_threshold= heuristically_drop_nodes keep_incrementality_data
    jvm_heap_histogram_internal_object_pattern= test_result_expiration=`,

  "scheduling and workers": `
    dynamic_local_execution_delay= dynamic_local_strategy= dynamic_remote_strategy= high_priority_workers=
    internal_spawn_scheduler experimental_spawn_scheduler experimental_local_memory_estimate local_cpu_resources=
    local_extra_resources= local_ram_resources= local_resources= local_termination_grace_seconds= default_test_resources=
    materialize_param_files min_param_file_size= worker_extra_flag= worker_max_instances=
    worker_max_multiplex_instances= experimental_cancel_concurrent_tests
    experimental_local_execution_delay= experimental_local_lockfree_output legacy_spawn_scheduler
    allow_one_action_on_resource_unavailable experimental_use_validation_aspect rewind_lost_inputs`,

  "tuning of sandboxes and runfiles": `
    build_runfile_links build_runfile_manifests enable_runfiles experimental_inprocess_symlink_creation
    experimental_reuse_sandbox_directories ignore_unsupported_sandboxing
    reuse_sandbox_directories sandbox_base= sandbox_explicit_pseudoterminal sandbox_fake_hostname
    experimental_sandbox_async_tree_delete_idle_threads= experimental_inmemory_sandbox_stashes
    experimental_writable_outputs experimental_guard_against_concurrent_changes guard_against_concurrent_changes
    sandbox_enable_loopback_device`,

  "tuning of transfers and caches": `
    experimental_repository_cache_hardlinks experimental_repository_downloader_retries= experimental_scale_timeouts=
    grpc_keepalive_time= grpc_keepalive_timeout= http_connector_retry_max_timeout=
    http_timeout_scaling= remote_cache_async remote_cache_compression remote_execution_priority=
    remote_local_fallback_strategy= remote_max_connections= remote_result_cache_priority= remote_retry_max_delay=
    remote_verify_downloads remote_download_regex= repo_contents_cache= experimental_remote_cache_async
    experimental_remote_cache_compression experimental_remote_cache_compression_threshold=
    experimental_remote_cache_eviction_retries= experimental_remote_cache_lease_extension experimental_remote_cache_ttl=
    experimental_remote_discard_merkle_trees experimental_remote_downloader= experimental_remote_downloader_local_fallback
    experimental_remote_execution_keepalive experimental_remote_mark_tool_inputs experimental_remote_merkle_tree_cache
    experimental_remote_merkle_tree_cache_size= experimental_disk_cache_gc_idle_delay= experimental_disk_cache_gc_max_age=
    experimental_inmemory_dotd_files experimental_inmemory_jdeps_files experimental_worker_for_repo_fetching=
    incompatible_remote_results_ignore_disk incompatible_remote_build_event_upload_respect_no_cache
    incompatible_remote_symlinks incompatible_remote_dangling_symlinks incompatible_remote_use_new_exit_code_for_lost_inputs
    incompatible_legacy_local_fallback module_mirrors= remote_allow_symlink_upload remote_downloader_header=
    credential_helper_cache_duration= credential_helper_timeout= google_auth_scopes= http_max_parallel_downloads=
    remote_download_symlink_template= remote_downloader= repo_contents_cache_gc_idle_delay=
    repo_contents_cache_gc_max_age=`,

  "checks that only refuse, and would leave a passing build as it is": `
    check_bazel_compatibility= check_direct_dependencies= check_licenses enforce_constraints
    incompatible_exclusive_test_sandboxed incompatible_sandbox_hermetic_tmp incompatible_stop_exporting_language_modules
    incompatible_struct_has_no_methods incompatible_depset_for_libraries_to_link_getter
    incompatible_always_check_depset_elements lockfile_mode=
    process_headers_in_dependencies strict_filesets strict_system_includes strict_test_suite
    allow_unresolved_symlinks experimental_strict_conflict_checks parse_headers_verifies_modules
    analysis_testing_deps_limit=
    python_native_rules_allowlist= repositories_without_autoloads= enable_fdo_profile_absolute_path
    enable_propeller_optimize_absolute_paths`,

  "features that are always there, or accepted in both forms": `
    experimental_allow_tags_propagation experimental_allow_unresolved_symlinks experimental_cc_implementation_deps
    experimental_cc_shared_library experimental_cc_static_library
    experimental_enable_first_class_macros experimental_enable_starlark_set experimental_isolated_extension_usages
    experimental_repo_remote_exec experimental_rule_extension_api experimental_bzl_visibility
    experimental_starlark_config_transitions experimental_platforms_api experimental_generate_llvm_lcov
    experimental_fetch_all_coverage_outputs experimental_split_coverage_postprocessing experimental_split_xml_generation
    incompatible_allow_tags_propagation incompatible_autoload_externally=
    incompatible_enable_cc_toolchain_resolution incompatible_enable_proto_toolchain_resolution
    incompatible_fix_package_group_reporoot_syntax incompatible_package_group_has_public_syntax
    incompatible_merge_fixed_and_default_shell_env incompatible_merge_genfiles_directory
    incompatible_new_actions_api incompatible_py2_outputs_are_suffixed
    incompatible_py3_is_default incompatible_python_disable_py2 incompatible_remove_legacy_whole_archive
    incompatible_repo_env_ignores_action_env incompatible_run_shell_command_string incompatible_use_host_features
    incompatible_use_plus_in_repo_names incompatible_use_python_toolchains incompatible_use_specific_tool_files
    incompatible_use_platforms_repo_for_constraints incompatible_override_toolchain_transition
    incompatible_make_thinlto_command_lines_standalone incompatible_dont_enable_host_nonhost_crosstool_features
    incompatible_existing_rules_immutable_view incompatible_restrict_string_escapes
    incompatible_top_level_aspects_require_providers incompatible_prefer_unordered_output
    incompatible_auto_exec_groups incompatible_always_include_files_in_data incompatible_bazel_test_exec_run_under
    incompatible_do_not_split_linking_cmdline incompatible_enable_deprecated_label_apis
    incompatible_strip_executable_safely incompatible_stop_exporting_build_file_path
    incompatible_use_cc_configure_from_rules_cc incompatible_use_new_cgroup_implementation
    experimental_build_setting_api experimental_exec_groups experimental_starlark_cc_import
    interface_shared_objects share_native_deps start_end_lib
    cc_dotd_files cc_include_scanning legacy_whole_archive target_platform_fallback= proto_profile
    incompatible_simplify_unconditional_selects_in_rule_attrs
    incompatible_python_disallow_native_rules incompatible_dont_use_javasourceinfoprovider`,

  "the layout of bazel-out": `
    experimental_output_directory_naming_scheme= experimental_output_paths= experimental_platform_in_output_dir
    experimental_exec_configuration_distinguisher= platform_suffix= use_top_level_targets_for_symlinks
    cc_output_directory_tag= experimental_no_product_name_out_symlink incompatible_skip_genfiles_symlink`,
};

/** Whole families, for the members that are not listed. Such a flag takes a value only after `=`. */
const FAMILIES = [
  /(^|_)(android|apple|dex|dexing|desugar|ios|j2objc|java|javac|macos|objc|swift|tvos|visionos|watchos|xcode)(_|$)/,
  /^(experimental_)?(bes|bep|build_event|docker|dynamic|persistent|profile|skyframe|ui|windows|worker)_/,
  /^incompatible_(check|disable|disallow|enforce|fail|load|no|prohibit|require|strict|validate)_/,
];

const TAKES_VALUE = new Map(
  Object.values(BY_REASON)
    .flatMap((names) => names.trim().split(/\s+/))
    .map((name) => [name.replace(/=$/, ""), name.endsWith("=")]),
);

/** Whether an inert flag is a switch or takes a value. Undefined if the flag is not known to be inert. */
export function inertFlag(name: string): "switch" | "value" | undefined {
  const takesValue = TAKES_VALUE.get(name);
  if (takesValue !== undefined) return takesValue ? "value" : "switch";
  return !name.startsWith("no") && FAMILIES.some((family) => family.test(name)) ? "switch" : undefined;
}
